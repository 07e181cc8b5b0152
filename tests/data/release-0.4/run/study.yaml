realisations: 2
subcarriers: 3
seed: 7
primary_network: false
methods:
  mine: {function: mine.py:allocate, options: {watts: 2}}
measures:
  radiated: {function: mine.py:radiated, label: Radiated signal power}
experiments:
  old:
    sweep: {scale: [3]}
    schemes: [mine, equal, capacity_bound]
    x: radiated
    baseline: equal
    gain_in: radiated
