# A drone that chooses where to hover, and a measure that reads its position
realisations: 10
primary_network: false
subcarriers: 1
cbs_antennas: 1
eavesdroppers: 2
ed_antennas: 1
engine: global

methods:
  search: {scheme: seem_no_an, set: {beams: covariance, design: search}, label: Searched position}
  rule: {function: drone.py:away_from_the_eavesdroppers, label: A fixed offset of 50 m}
  above: {scheme: seem_no_an, set: {beams: covariance}, label: Above the user}

measures:
  offset_m: {function: drone.py:offset_m, label: Offset from the user (m)}

experiments:
  drone:
    channels: {function: drone.py:draw, links: drone.py:links}
    sweep: {ed_distance_m: [25, 50, 100, 150, 200]}
    schemes: [search, rule, above]
    plot: [see, offset_m]
    xlabel: Distance of the eavesdroppers from the user (m)
