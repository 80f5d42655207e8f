# About a billion designs. Stop it at any time: the same command resumes, and `revisit report` shows the front so far.
# On a cluster: revisit run overnight.yaml --slurm 64
name: A billion designs overnight
orbit:
  altitude: {from: 700, to: 900, step: 5}
  inclination: sun-synchronous
constellation:
  satellites: {from: 2, to: 8}
  longitude_shift: {from: 0, to: 180, step: 0.25}
  phase_shift: {from: 0, to: 359.8, step: 0.2}
coverage:
  global: {swath: 2950 km, timing: crossing}
minimize: [satellites, failure(2 h)]
report: [max_gap]
search: {keep: front}
