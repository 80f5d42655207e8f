# The new satellites' own node and phase are searched too. For real ones, write `existing: {file: fleet.tle}`.
name: Where do the next satellites go?
orbit: {altitude: 824 km, inclination: sun-synchronous}
existing:
  members:
    - {name: Morning, node: 0, phase: 0}
    - {name: Afternoon, node: 60, phase: 90}
constellation:
  satellites: {from: 0, to: 3}
coverage:
  global: {swath: 3000 km, latitude_step: 2 deg}
minimize: [satellites, max_gap]
report: [mean_gap]
