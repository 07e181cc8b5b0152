# A map of the efficiency over the position of two eavesdroppers, from a channel model
realisations: 10
eavesdroppers: 2
ed_antennas: 2

methods:
  water: {function: water_filling.py:allocate, label: Water-filling}
  best: {scheme: icsi_seem, set: {beams: covariance, engine: global}, label: Searched covariances}

experiments:
  position:
    kind: heatmap
    channels: {function: geometry.py:draw}
    sweep: {ed_x_m: -300:200:700}
    curves: {ed_y_m: -400:200:400}
    schemes: [water, best]
    xlabel: x of the eavesdroppers (m)
    ylabel: y of the eavesdroppers (m)
  walk:
    channels: {function: geometry.py:draw, options: {ed_y_m: 200}}
    sweep: {ed_x_m: -300:200:700}
    schemes: [water, best]
    baseline: best
    plot: [see, gain]
    xlabel: x of the eavesdroppers (m), at y = 200 m
