# The repeat cycles of five missions. `revisit export --format csv` gives the orbits that follow from them.
name: The orbits of five missions
constellation:
  members:
    - {name: Sentinel-1, orbit: {repeat: {revolutions: 175, days: 12}, ascending_node_time: 18:00}}
    - {name: Sentinel-2, orbit: {repeat: {revolutions: 143, days: 10}, descending_node_time: 10:30}}
    - {name: MetOp, orbit: {repeat: {revolutions: 412, days: 29}, descending_node_time: 09:30}}
    - {name: Jason, orbit: {repeat: {revolutions: 127, days: 10}, inclination: 66.04 deg}}
    - {name: SWOT, orbit: {repeat: {revolutions: 292, days: 21}, inclination: 77.6 deg}}
coverage:
  station:
    min_elevation: 5 deg
    timing: access
    targets: [{name: Svalbard, lat: 78.23, lon: 15.41}]
report: [max_gap, looks_per_day]
