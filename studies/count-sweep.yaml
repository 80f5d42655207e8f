# Every number is stepped, so the space is finite and is swept whole.
name: One to eight satellites, swept
orbit: {altitude: 832 km, inclination: sun-synchronous}
constellation:
  satellites: {from: 1, to: 8}
  longitude_shift: {from: 20, to: 110, step: 2}
  phase_shift: {from: 0, to: 355, step: 5}
coverage:
  global: {swath: 2950 km, timing: crossing}
minimize: [satellites, max_gap]
