"""The upper bounds on any transmitter: `capacity_bound` and `rate_bound`.

docs/explanation/capacity-bound.md has the steps of the proof and its symbols. The proof is here:

    virtual.py            steps 2 and 3: one virtual eavesdropper (ED), and the Lagrangian
    subcarrier_bound.py   steps 4 to 7: an upper bound on one subcarrier's Lagrangian
    bound.py              the sum over the subcarriers, and from that sum the bound

The proof holds for any receive filters and any Lagrange multipliers. The other files only look for
filters and multipliers that make the bound tight, so an error there cannot make it wrong:

    smooth_intercept.py   a smooth approximation of the proof's result, with its gradient
    tuning_objective.py   the function that is minimised, in well-scaled variables
    tuning.py             the runs of the minimiser

Rates are in nats, and channels are over the noise amplitude. PBS and CBS are the primary and the
cognitive base station, and PU and CU are their users. The axes are I for the subcarriers, K for the
EDs, N_E for an ED's antennas, and M for the directions of a station that some receiver hears.
"""
