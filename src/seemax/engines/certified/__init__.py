"""The `global` engine: a feasible allocation, and a proof of how far it is from the optimum.

Read docs/explanation/global-engine.md first. It derives the bound, and has a table from each step
of the method to its function. A docstring here cites a section of that page as "Step 1" to
"Step 5".

The primary base station (PBS) serves the primary user (PU), and the cognitive base station (CBS)
serves the cognitive user (CU). An eavesdropper (ED) listens, and artificial noise (AN) jams it.
SINR is the signal-to-interference-plus-noise ratio. Each of the I subcarriers has three powers:
p for the PBS's signal, s for the CBS's signal and z for the AN. A "box" gives a range to each power
of one subcarrier. A "node" of the branch-and-bound tree gives a box to every subcarrier.

Read the files in this order:

    structures       the records that all the other files use
    tree             the entry point, `solve`: branch and bound over the nodes
    node             one node: search the subcarriers, choose new multipliers, and repeat
    boxes            one subcarrier at given multipliers: branch and bound over its boxes
    relaxation       one box: an upper bound on the Lagrangian
    corners          one box: an upper bound on a secrecy rate
    point_rates      one point: the rates and their slopes
    average_leakage  one point: the leakage to EDs of which only the mean gains are known

The next files only make the bound tight, or find allocations:

    pool             the feasible points found so far
    master           the best mixture of those points, which gives the next multipliers
    mixture          the small linear program that `master` and `relaxation` solve
    recovery         from the mixture to one allocation
    repair           from a point that misses a minimum rate to a feasible point
    branching        where to split a node

`packing` turns a `Problem` into arrays, and `compiled` compiles `node` and all that it calls. Numba
compiles plain loops and named tuples quickly, so the code has few of NumPy's array operations.
Numba compiles a function again for each integer constant that is passed to it. To save that time,
the code passes `int(CONSTANT)`, which Numba takes for any integer.
"""
