# A few long gaps set max_gap. The gap at 95 % confidence shows what each satellite adds to a growing system.
name: Building up a constellation
orbit: {altitude: 600 km, inclination: sun-synchronous}
constellation:
  satellites: {from: 2, to: 8}
coverage:
  mid-latitudes: {off_nadir: 45 deg, latitudes: [30, 60]}
minimize: [satellites, confidence_gap(95 %)]
report: [max_gap, mean_gap]
