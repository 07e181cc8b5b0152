"""The `global` engine: a feasible point, and a proof of how far it is from the optimum.

docs/bound.md derives the bound. From the inside out: `rates` and `corners` bound one box,
`boxes` searches one subcarrier at given prices, `master` chooses the prices, `node` alternates
those two, and `tree` branches where prices alone leave a gap.
"""
