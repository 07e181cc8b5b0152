# Several users: maximum ratio and zero forcing against the search
realisations: 20
primary_network: false
subcarriers: 4
cognitive_users: 3
cbs_antennas: 6
eavesdroppers: 2
ed_antennas: 2
distance_m: 300

methods:
  search: {scheme: icsi_seem, label: Local search}
  rzf_an: {function: users.py:regularised_zero_forcing, options: {noise: true}, label: Regularised ZF with AN}
  rzf: {function: users.py:regularised_zero_forcing, label: Regularised ZF}
  zf_an: {function: users.py:zero_forcing, options: {noise: true}, label: ZF with AN}
  zf: {function: users.py:zero_forcing, label: Zero forcing (ZF)}
  mrt_an: {function: users.py:maximum_ratio, options: {noise: true}, label: Maximum ratio with AN}
  mrt: {function: users.py:maximum_ratio, label: Maximum ratio}

experiments:
  users:
    sweep: {cognitive_users: [2, 3, 4, 5, 6]}
    schemes: [search, rzf_an, rzf, zf_an, zf, mrt_an, mrt]
    baseline: search
