"""The default starting point, in place of the zero of Step 11. None of this is in the paper.

Difference-of-convex steps end at the local optimum near their start. But some subcarriers have
secrecy only under strong jamming, and steps from zero never get there. A coarse grid of powers sees
such regions, and the steps then find the exact powers within them.

    power_grid.py   the points (p, s, z) that are tried on each subcarrier
    grid_start.py   the rate at each point, and from these rates the start for an efficiency
    knapsack.py     one point for each subcarrier, such that all keep the budgets together
    restarts.py     other starts, for when the usual start leads to no feasible point
"""
