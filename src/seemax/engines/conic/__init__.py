"""The `conic` engine: the paper's Algorithms 1 and 2, with each convex step modelled in CVXPY.

The engine takes the paper's model alone: one eavesdropper (ED), one stream of artificial noise
(AN), and the same range of powers on every subcarrier. Powers have the axes (I, 3). They hold
(p, s, z) for each of the I subcarriers: the signal of the primary base station (PBS) for its user
(PU), the signal of the cognitive base station (CBS) for its user (CU), and the CBS's AN.

Four files hold the paper's method. Read them in this order:

    algorithm.py   Steps 1 to 19: Dinkelbach's method around difference-of-convex (D.C.) steps
    step.py        Step 13: one D.C. step
    surrogate.py   (17) to (20): the numbers that describe f1, f2, g1 and g2 around a point
    program.py     (22): the convex program, in CVXPY

They use the objective of (16) from `inner_problem.py`, the rates' gradients from
`secrecy_gradient.py`, and the names of the program's parameters from `parameters.py`.

The rest is not in the paper. `start/` chooses a better starting point than zero.
`moving_powers.py` and `line_search.py` make a step safe. `backend/` only makes the solvers fast.
docs/explanation/conic-engine.md has a table from each equation and step to its function.
"""
