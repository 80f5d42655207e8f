# An inclined orbit that turns near the country's latitude passes it more often than a polar one.
name: Watching Italy
orbit:
  altitude: 550 km
  inclination: {from: 40, to: 98}
constellation:
  satellites: [2, 3, 4, 6, 8]
coverage:
  italy: {off_nadir: 40 deg, region: Italy, latitude_step: 0.5 deg}
minimize: [satellites, mean_response]
report: [max_gap]
search: {evaluations: 30000}
