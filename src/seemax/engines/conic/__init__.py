"""The `conic` engine: Algorithms 1 and 2, with each convex step modelled in CVXPY.

`algorithm` has the two loops. `start` chooses where they begin, `surrogate` writes down (22) or
(32), `program` solves it, and `step` checks the answer against the true rates.
"""
