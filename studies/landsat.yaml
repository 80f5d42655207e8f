name: Landsat's sixteen days
orbit:
  repeat: {revolutions: 233, days: 16}
  inclination: sun-synchronous
coverage:
  land: {swath: 185 km, passes: descending, latitudes: [-80, 80]}
report: [max_gap, mean_gap]
