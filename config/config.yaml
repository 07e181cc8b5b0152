# The paper's study. After you edit a value, the next run solves only the results that use it.
# Any setting can also be given for one run, as in: seemax run --set cbs_power_dbm=35
# To list every setting with its meaning, run: seemax settings
# PBS and CBS are the primary and the cognitive base station. PU and CU are their users.
# ED is the eavesdropper.

realisations: 100 # how many times the channels are drawn
seed: 2018
seeds_per_job: 100 # realisations in one job; this number never changes a result

subcarriers: 8
pbs_antennas: 4
cbs_antennas: 4 # the paper's artificial noise needs 3 or more
cognitive_users: 1
cu_antennas: 1 # antennas of each CU
ed_antennas: 3 # antennas of each eavesdropper
eavesdroppers: 1
primary_network: true # false removes the PBS and the PU, which leaves a plain wiretap channel

pbs_power_dbm: 30 # the PBS's budget for all subcarriers together
cbs_power_dbm: 40 # the CBS's budget for all subcarriers together
circuit_power_dbm: 40 # the CBS consumes this power even if it sends nothing
cu_min_rate: 0 # the CU's minimum secrecy rate on every subcarrier, in bit/s/Hz
pu_min_rate: 0 # the same for the PU

distance_m: 500 # the length of every link; a setting such as distance_ce_m changes one link
bandwidth_hz: 10000000 # the bandwidth of one subcarrier
noise_density_dbm_hz: -174
ed_csi_error: 0 # the error in the estimate of the ED's channels, from 0 (exact) to 1 (pure error)
rice_k: 0 # above 0, the links have a line of sight

# How the beams are chosen:
#   paper       each signal points at its user
#   secrecy     a search finds better beams for the signals
#   covariance  the search also shapes the covariance of the artificial noise
beams: paper
# The beam of the artificial noise:
#   paper       aims at a random mix of the ED's antennas
#   aligned     aims where the ED hears the signal
#   isotropic   spreads evenly over the directions that no user hears
an_beam: paper
# With design: search, a scheme that searches its beams also searches the design of your channel
# model, such as the phases of a reflecting surface.
design: fixed

# What finds the powers:
#   conic       the paper's local algorithm
#   global      the optimal powers for the beams, with a proof
engine: conic

# Settings of the conic engine:
solver: clarabel # or ecos, or scs
start: grid # or zero, which starts at zero power as the paper does
tolerance: 0.001 # a loop stops when the relative change of its objective is at most this value
max_iterations: 100 # the iteration limit of the inner loop, and of the outer loop

# Settings of the global engine:
gap: 0.001 # the engine stops when its answer is within this relative distance of its upper bound
max_nodes: 5000 # the node limit of the branch-and-bound tree

# Your own method, or a built-in scheme with its own settings:
# methods:
#   mine: {function: mine.py:allocate, options: {margin: 0.1}, label: My method}
#   best: {scheme: icsi_seem, set: {engine: global}, label: Optimal powers for the paper's beams}

# Your own measure, which computes a number from each result:
# measures:
#   worst_rate: {function: mine.py:worst_rate, options: {radius: 0.1}, label: Worst-case rate}

# Each experiment becomes figures/NAME.pdf, .png and .csv, and rows of results/summary.csv.
# An experiment's main keys are:
#   schemes   the methods to compare: icsi_seem, scsi_seem, srm, eem, seem_no_an, cbs_only,
#             pbs_only, equal, capacity_bound, rate_bound, or a name under methods
#   set       settings for this experiment alone
#   sweep     one numeric setting, and its values for the horizontal axis
#   curves    a second setting, with one curve for each value
#   plot      the result on the vertical axis, such as see; a list gives one panel for each entry
#   x         a result for the horizontal axis, in place of the swept setting
#   baseline  the method to compare with, for plot: gain
#   gain_in   the result that the gain compares
#   kind      the kind of figure: sweep, cdf, violin, profile, heatmap, convergence or optimality
#   label     the figure's title
#   channels  your own .npz, HDF5 or .mat file, or your channel model; otherwise seemax draws them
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
