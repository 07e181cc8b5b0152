# Water-filling against the optimal powers for the paper's beams
methods:
  water: {function: water_filling.py:allocate, options: {noise_share: 0}, label: Water-filling}
  best: {scheme: icsi_seem, set: {engine: global}, label: Optimal powers for the paper's beams}

experiments:
  versus:
    sweep: {cbs_power_dbm: [20, 30, 40, 50]}
    schemes: [best, water]
  shortfall:
    kind: optimality
    sweep: {cbs_power_dbm: [20, 30, 40, 50]}
    schemes: [water]
  noise:
    sweep: {noise_share: [0, 0.1, 0.2, 0.3]}
    xlabel: Share of the power given to artificial noise
    schemes: [best, water]
