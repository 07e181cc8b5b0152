"""From the CVXPY model of one subcarrier to a solver's answer for all subcarriers.

Nothing here changes what is solved. CVXPY's own `solve` would take twice as long as the solver, so
each model is compiled only once, into a block of cone data:

    blocks.py        what a block is
    compilation.py   CVXPY makes a block from the model
    block_cache.py   a file keeps the block, so that later runs need not import CVXPY
    stacking.py      each step fills in the blocks' numbers, and joins the blocks into one program
    solvers.py       Clarabel, ECOS or SCS solves that program
"""
