# A higher satellite sees more and needs a heavier telescope for the same ground sample distance.
name: Count, revisit and optics mass
orbit:
  altitude: {from: 250, to: 700, step: 75}
  inclination: sun-synchronous
constellation:
  satellites: [2, 4, 6, 8]
coverage:
  inhabited: {off_nadir: 40 deg, latitudes: [0, 65], latitude_step: 5 deg}
imager: {gsd: 0.5 m}
minimize: [satellites, mean_response, fleet_optics_mass]
report: [max_gap, optics_mass, pointing_tolerance]
search: {evaluations: 80000}
