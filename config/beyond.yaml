# Experiments beyond the paper: when does artificial noise (AN) raise the secrecy energy efficiency?
# docs/explanation/findings.md discusses the results.
engine: global
realisations: 50

methods:
  noise: {scheme: icsi_seem, set: {beams: covariance}, label: "Searched, with AN"}
  no_noise: {scheme: seem_no_an, set: {beams: covariance}, label: "Searched, no AN"}
  paper: {scheme: icsi_seem, label: "The paper's beams, with AN"}
  paper_no_noise: {scheme: seem_no_an, label: "The paper's beams, no AN"}

experiments:
  beams:
    set: {realisations: 100} # as many as in the paper's figures
    sweep: {cbs_power_dbm: 20:5:50}
    schemes: [capacity_bound, noise, no_noise, paper, paper_no_noise]
  noise_map:
    kind: heatmap
    set: {cbs_antennas: 8, realisations: 30}
    sweep: {distance_ce_m: [250, 300, 350, 400, 500]}
    curves: {ed_csi_error: [0, 0.03, 0.1, 0.3, 1]}
    schemes: [noise]
    baseline: no_noise
    plot: gain
    legend: {noise: With AN, no_noise: No AN}
    label: Searched covariances, 8 CBS antennas
    marks: false
  eavesdroppers:
    set: {cbs_antennas: 8, distance_ce_m: 250}
    sweep: {eavesdroppers: [1, 2, 3, 4, 6, 8]}
    schemes: [capacity_bound, noise, no_noise, paper]
    plot: [see, an_share]
  serving_the_pu:
    sweep: {pu_min_rate: [0.001, 0.01, 0.03, 0.1, 0.3]}
    schemes: [noise, no_noise, paper]
    plot: [see, infeasible_share]
  city:
    channels: data/munich.npz # data/README.md says where these channels come from
    set: {ed_mean_gain: channels}
    sweep: {ed_csi_error: [0, 0.001, 0.01, 0.1, 1]}
    schemes: [capacity_bound, noise, no_noise, paper]
