# A first look: each of the paper's figures, from 3 realisations and a few swept values.
# The figures go to figures/quick/, so the full figures and the verdicts are not overwritten.
realisations: 3

experiments:
  fig2:
    kind: convergence
    schemes: [icsi_seem, scsi_seem]
  fig3:
    sweep: {cbs_power_dbm: [20, 40, 50]}
    schemes: [icsi_seem, scsi_seem, srm, eem, seem_no_an]
  fig4:
    sweep: {cbs_power_dbm: [20, 40, 50]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  fig5:
    set: {cbs_power_dbm: 20}
    sweep: {pbs_antennas: [4, 12]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  fig6:
    set: {cbs_power_dbm: 20}
    sweep: {cbs_antennas: [4, 14]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  fig7:
    set: {cbs_power_dbm: 20}
    sweep: {subcarriers: [8, 32]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  optimality:
    kind: optimality
    sweep: {cbs_power_dbm: [20, 40]}
    curves: {start: [grid, zero]}
    schemes: [icsi_seem]
