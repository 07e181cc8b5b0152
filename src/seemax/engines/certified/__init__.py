"""The `global` engine: a feasible point, and a proof of how far it is from the optimum.

docs/explanation/global-engine.md derives the bound. A "price" is the Lagrange multiplier of a
budget. The "Lagrangian" of a point is its secrecy rate less the price of its powers. A "node" is
one of the branch-and-bound tree.

From the inside out: `point_rates`, `corners` and `relaxation` bound one box,
`boxes` searches one subcarrier at given prices, `master` chooses the prices, `node` alternates
those two, and `tree` branches where prices alone leave a gap.
"""
