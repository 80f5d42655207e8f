# After Protsenko and Khubbiev. Hours count daylight only, so a day is 12, 14 and 16 h at these latitudes.
# designs.csv holds the whole table.
name: Seven, eight or nine satellites in daylight
orbit: {altitude: 500 km, inclination: sun-synchronous, ascending_node_time: 08:00}
constellation: {planes: 1, per_plane: [7, 8, 9]}
coverage:
  at0: {swath: 314 km, latitudes: [0, 0], min_sun_elevation: 0 deg, date: 2026-06-21, clock: daylight}
  at30: {swath: 314 km, latitudes: [30, 30], min_sun_elevation: 0 deg, date: 2026-06-21, clock: daylight}
  at50: {swath: 314 km, latitudes: [50, 50], min_sun_elevation: 0 deg, date: 2026-06-21, clock: daylight}
minimize: [satellites, at0.confidence_gap(90 %)]
report:
  - at0.looks_per_day
  - at0.max_gap
  - at0.confidence_gap(95 %)
  - at30.looks_per_day
  - at30.max_gap
  - at30.confidence_gap(95 %)
  - at30.confidence_gap(90 %)
  - at50.looks_per_day
  - at50.max_gap
  - at50.confidence_gap(95 %)
  - at50.confidence_gap(90 %)
