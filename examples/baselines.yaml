# The usual baselines against the search for beams and the upper bound
realisations: 30
primary_network: false
eavesdroppers: 2
ed_antennas: 2
cbs_antennas: 6
distance_ce_m: 350 # The user is at 500 m.

methods:
  search: {scheme: icsi_seem, set: {beams: covariance, engine: global}, label: Searched beams}
  zero_forcing: {function: baselines.py:zero_forcing, label: Zero forcing}
  maximum_ratio: {function: baselines.py:maximum_ratio, label: Maximum ratio}
  isotropic: {function: baselines.py:isotropic_noise, label: Isotropic noise}
  trusting: {function: baselines.py:trusting, label: Trusts the estimate}

experiments:
  baselines:
    sweep: {cbs_power_dbm: 25:5:45}
    schemes: [capacity_bound, search, zero_forcing, maximum_ratio, isotropic]
    baseline: capacity_bound
  split:
    sweep: {noise_share: 0:0.2:0.8}
    schemes: [capacity_bound, search, isotropic]
    xlabel: Share of the power on artificial noise
  estimate:
    sweep: {ed_csi_error: [0, 0.03, 0.1, 0.3]}
    schemes: [capacity_bound, search, trusting, zero_forcing, isotropic]
