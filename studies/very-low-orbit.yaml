# The longest gap is the time to full coverage. Every repeat orbit of the band competes.
name: Days to full coverage from a very low orbit
orbit:
  altitude: {from: 200, to: 300}
  inclination: sun-synchronous
  repeat: {multiplicity: {from: 1, to: 20}}
constellation:
  satellites: {from: 1, to: 8}
coverage:
  belt: {min_elevation: 55 deg, passes: ascending, latitudes: [0, 75], latitude_step: 5 deg}
minimize: [satellites, max_gap]
