# Holds the three cases of Crisp, Livadiotti and Roberts; designs.csv has their longest gaps:
#   3/3/0 at 700 km, 90° and elevation 0°: 2.30 h
#   3/3/0 at 1100 km, 86° and 10°: 4.25 h
#   3/3/1 at 1500 km, 96° and 20°: 3.38 h
name: Three satellites in Walker patterns, seen from the equator
orbit:
  altitude: [700, 1100, 1500]
  inclination: [86, 90, 96]
constellation:
  walker: [3/3/0, 3/3/1]
coverage:
  equator: {min_elevation: [0, 10, 20], timing: access, latitudes: [0, 0]}
minimize: [max_gap]
maximize: [min_elevation]
