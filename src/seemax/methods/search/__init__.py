"""The search for beams and powers. docs/explanation/beams.md says what it tries.

From the inside out. The first six files are compiled, and their rates are in nats:

    factoring          small matrices
    message_rates      one message's rate at one receiver, and its slope
    secrecy_objective  the secrecy rates of one subcarrier, less penalties for the constraints
    lagrangian         that with the costs of its powers, as a function of a point of the search
    ascent             one run of L-BFGS from one point
    budgets            one pass over the subcarriers, which share the budgets
    space              what a point means, and which way it may go
    preconditioning    how far it may go
    starts             where the runs begin
    user_sets          where they begin again, to serve other users
    passes             the compiled pass, called with the constants of one stage
    stages             the whole search

For one user with one antenna, `attempts` then lets an engine set the powers. For more, `allocation`
makes the search's own powers the answer.
"""
