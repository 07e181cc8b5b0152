# Questions that the paper does not ask. docs/findings.md discusses the answers.
engine: global

experiments:
  aligned_beam:
    sweep: {cbs_power_dbm: [25, 30, 35, 40, 45, 50]}
    curves: {an_beam: [paper, aligned]}
    schemes: [icsi_seem]
    plot: [see_mean, an_share_mean]
  ed_antennas:
    sweep: {ed_antennas: [1, 2, 3, 4, 6, 8]}
    schemes: [icsi_seem, scsi_seem, eem, seem_no_an]
  ed_distance:
    sweep: {distance_ce_m: [200, 300, 400, 500, 600, 700, 800, 1000]}
    schemes: [icsi_seem, scsi_seem, eem, seem_no_an]
  serving_the_pu:
    sweep: {pu_min_rate: [0, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3]}
    curves: {pbs_antennas: [4, 8]}
    schemes: [icsi_seem]
    plot: [see_mean, infeasible_share]
