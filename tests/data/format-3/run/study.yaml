realisations: 2
subcarriers: 3
seed: 7
eavesdroppers: 2
ed_antennas: 2
target_rate: 1
methods:
  mine: mine.py:allocate
  searched: {scheme: icsi_seem, set: {beams: covariance}}
experiments:
  old:
    channels: {function: mine.py:draw}
    sweep: {loss_db: [132]}
    schemes: [mine, searched, capacity_bound]
    baseline: mine
