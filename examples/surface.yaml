# A reflecting surface that serves two users: how many elements are best?
realisations: 6
seeds_per_job: 3
primary_network: false
subcarriers: 1
cognitive_users: 2
cbs_antennas: 3
ed_antennas: 2
circuit_power_dbm: 30

methods:
  search: {scheme: icsi_seem, set: {beams: covariance, design: search}, label: Searched phases}
  two_bits: {function: surface.py:rounded, options: {bits: 2}, label: "Searched, then rounded to 2 bits"}
  random: {scheme: icsi_seem, set: {beams: covariance}, label: Random phases}
  no_surface: {function: surface.py:no_surface, label: No surface}

experiments:
  surface:
    channels: {function: surface.py:draw, links: surface.py:links}
    sweep: {elements: [8, 16, 32, 64, 128]}
    schemes: [search, two_bits, random, no_surface]
    baseline: no_surface
    xlabel: Elements of the surface
