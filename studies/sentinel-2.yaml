name: Sentinel-2, alone and as a pair
orbit:
  repeat: {revolutions: 143, days: 10}
  inclination: sun-synchronous
constellation: {planes: 1, per_plane: [1, 2]}
coverage:
  land: {swath: 290 km, passes: descending, latitudes: [-56, 80]}
minimize: [satellites, max_gap]
report: [mean_gap]
