# Targets may also come from a CSV file with the columns name, lat, lon and, if wanted, weight.
name: Ten cities in daylight, from a daily repeat orbit
orbit:
  repeat: {revolutions: 15, days: 1}
  inclination: sun-synchronous
  descending_node_time: 10:30
constellation:
  satellites: {from: 1, to: 5}
  phase: {from: 0, to: 360}         # on a repeat orbit, this decides where the tracks lie
coverage:
  cities:
    off_nadir: 45 deg
    min_sun_elevation: 10 deg
    date: 2027-03-20
    targets:
      - {name: Tokyo, lat: 35.68, lon: 139.69}
      - {name: Delhi, lat: 28.61, lon: 77.21}
      - {name: São Paulo, lat: -23.55, lon: -46.63}
      - {name: Mexico City, lat: 19.43, lon: -99.13}
      - {name: Cairo, lat: 30.04, lon: 31.24}
      - {name: Lagos, lat: 6.52, lon: 3.38}
      - {name: London, lat: 51.51, lon: -0.13}
      - {name: New York, lat: 40.71, lon: -74.01}
      - {name: Jakarta, lat: -6.21, lon: 106.85}
      - {name: Sydney, lat: -33.87, lon: 151.21}
minimize: [satellites, failure(12 h)]
report: [max_gap, looks_per_day]
search: {evaluations: 25000}
