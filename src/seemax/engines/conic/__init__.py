"""The `conic` engine: Algorithms 1 and 2, with each convex step modelled in CVXPY.

It takes the paper's model alone: one eavesdropper, one stream of artificial noise, and the same
limits on every subcarrier.

`algorithm` has the two loops. `start` chooses where they begin, `surrogate` writes down (22) or
(32) from the `slopes`, `program` models it, `block_cache` and `cones` turn that into data for the
`solvers`, and `step` checks the answer against the true rates.
"""
