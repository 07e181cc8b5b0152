# Questions that the paper does not ask. docs/findings.md discusses the answers.
engine: global

methods:
  paper: {scheme: icsi_seem, label: The paper's beams}
  secrecy: {scheme: icsi_seem, set: {beams: secrecy}, label: Secrecy beams}
  no_noise: {scheme: seem_no_an, set: {beams: secrecy}, label: "Secrecy beams, no AN"}

experiments:
  beams:
    sweep: {cbs_power_dbm: [20, 25, 30, 35, 40, 45, 50]}
    schemes: [capacity_bound, secrecy, no_noise, paper]
    plot: [see, an_share]
  csi_error:
    sweep: {ed_csi_error: [0, 0.1, 0.2, 0.3, 0.5, 0.7, 1]}
    schemes: [capacity_bound, secrecy, no_noise, paper, scsi_seem]
    plot: [see_realised, intercepted_share]
  serving_the_pu:
    sweep: {pu_min_rate: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]}
    schemes: [secrecy, no_noise, paper]
    plot: [see, infeasible_share]
  line_of_sight:
    sweep: {rice_k: [0.1, 0.3, 1, 3, 10, 30, 100]}
    schemes: [capacity_bound, secrecy, no_noise, paper]
  antennas:
    set: {circuit_power_per_antenna_w: 1, amplifier_efficiency: 0.4}
    sweep: {cbs_antennas: [4, 8, 16, 24, 32, 48, 64]}
    schemes: [capacity_bound, secrecy, paper]
  city:
    kind: cdf
    channels: data/munich.npz # data/README.md has its credit
    schemes: [capacity_bound, secrecy, no_noise, paper]
