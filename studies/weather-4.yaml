# Saulskii's weather case: one constellation for two imagers, each to miss under 2 % of its area in three hours.
name: Four weather satellites
orbit: {altitude: 832 km, inclination: sun-synchronous}
constellation:
  planes: 4
  per_plane: 1
  longitude_shift: {from: 45, to: 50, step: 1}
  phase_shift: {from: 0, to: 359, step: 1}
coverage:
  global: {swath: 2950 km, timing: crossing}
  north: {swath: 2200 km, latitudes: [40, 90], timing: crossing}
minimize: [global.failure(3 h), north.failure(3 h)]
require: [failure(3 h) < 2 %]
report: [global.failure(3.5 h), north.failure(3.5 h), max_gap]
