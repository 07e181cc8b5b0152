# The paper's study. Edit a value and run again: only what depends on it is solved again.
# Any setting can also be given for one run, as in: seemax run --set cbs_power_dbm=35
# To list every setting with its meaning: seemax settings

realisations: 100
seed: 2018
seeds_per_job: 100 # realisations in one job; it never changes a result

subcarriers: 8
pbs_antennas: 4 # primary base station
cbs_antennas: 4 # cognitive base station; artificial noise needs 3 or more
cognitive_users: 1
cu_antennas: 1 # of each cognitive user
ed_antennas: 3 # of each eavesdropper
eavesdroppers: 1
primary_network: true # false leaves a plain wiretap channel

pbs_power_dbm: 30 # budgets, over all subcarriers
cbs_power_dbm: 40
circuit_power_dbm: 40
cu_min_rate: 0 # minimum secrecy rates on every subcarrier, in bit/s/Hz
pu_min_rate: 0

distance_m: 500 # every link; distance_ce_m and the like set one (pp, pc, pe, cp, cc, ce)
bandwidth_hz: 10000000
noise_density_dbm_hz: -174
ed_csi_error: 0 # up to 1: the share of error in what is known of the eavesdropper's channels
rice_k: 0 # above 0, the links have a line of sight
beams: paper # or secrecy, aimed away from the eavesdropper; or covariance, which shapes the noise too
an_beam: paper # or aligned, which aims the noise at the signal's leak; or isotropic
design: fixed # or search: searched beams then search the design too, such as the phases of a surface

engine: conic # the paper's algorithms; or global, which proves its answers
solver: clarabel # conic: or ecos, scs
start: grid # conic: or zero, as the paper prints it
tolerance: 0.001 # conic: relative change at which a loop stops
max_iterations: 100 # conic: of each loop
gap: 0.001 # global: relative distance to the upper bound
max_nodes: 5000 # global: limit on the effort

# Your own method, or a built-in scheme with its own settings:
# methods:
#   mine: {function: mine.py:allocate, options: {margin: 0.1}, label: My method}
#   best: {scheme: icsi_seem, set: {engine: global}, label: Optimal powers for the paper's beams}

# Your own measure of any method's answer:
# measures:
#   worst_rate: {function: mine.py:worst_rate, options: {radius: 0.1}, label: Worst-case rate}

# Each experiment becomes figures/NAME.pdf, .png and .csv, and rows of results/summary.csv.
#   schemes   icsi_seem, scsi_seem, srm, eem, seem_no_an, cbs_only, pbs_only, equal,
#             capacity_bound, rate_bound, or a name under methods
#   set       settings for this experiment alone
#   sweep     one numeric setting and its values, for the horizontal axis; without it, bars
#   curves    a second setting, with one curve for each value
#   plot      columns of the summary, one panel each (default: see_mean)
#   x         a column for the horizontal axis, in place of the swept setting
#   baseline  the method that plot: gain is measured against; gain_in names the column
#   kind      sweep, cdf, violin, profile, heatmap, convergence or optimality
#   label     a title
#   channels  your own .npz, HDF5 or .mat file, or your channel model, in place of the draws
experiments:
  fig2:
    kind: convergence
    set: {gap: 0.00001}
    schemes: [icsi_seem, scsi_seem]
  fig3:
    sweep: {cbs_power_dbm: [20, 25, 30, 35, 40, 45, 50]}
    schemes: [icsi_seem, scsi_seem, srm, eem, seem_no_an]
  fig4:
    sweep: {cbs_power_dbm: [20, 25, 30, 35, 40, 45, 50]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  fig5:
    set: {cbs_power_dbm: 20}
    sweep: {pbs_antennas: [2, 4, 6, 8, 10, 12]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  fig6:
    set: {cbs_power_dbm: 20}
    sweep: {cbs_antennas: [4, 6, 8, 10, 12, 14]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  fig7:
    set: {cbs_power_dbm: 20}
    sweep: {subcarriers: [4, 8, 16, 32, 64]}
    schemes: [icsi_seem, cbs_only, pbs_only, equal]
  optimality:
    kind: optimality
    set: {gap: 0.00001}
    sweep: {cbs_power_dbm: [20, 25, 30, 35, 40, 45, 50]}
    curves: {start: [grid, zero]}
    schemes: [icsi_seem]
