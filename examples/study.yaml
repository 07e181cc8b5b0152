# Two methods of one's own against the optimal powers for the paper's beams: seemax run examples/study.yaml
methods:
  water: {function: water_filling.py:allocate, options: {noise_share: 0}, label: Water-filling}
  network: {function: network.py:allocate, files: [network.npz], label: Neural network}
  best: {scheme: icsi_seem, set: {engine: global}, label: Optimal powers for the paper's beams}

experiments:
  versus:
    sweep: {cbs_power_dbm: [20, 30, 40, 50]}
    schemes: [best, water, network]
  shortfall:
    kind: optimality
    sweep: {cbs_power_dbm: [20, 30, 40, 50]}
    schemes: [water, network]
  noise:
    sweep: {noise_share: [0, 0.1, 0.2, 0.3]}
    xlabel: Share of the power given to artificial noise
    schemes: [best, water]
