"""The search for beams and powers. docs/explanation/beams.md says what the search tries.

To see the steps of the search, read `stages` first. To see its formulas, read the files in this
order. The first six files are compiled, and their rates are in nats.

    factoring          determinants and linear systems of small matrices
    message_rates      one message's rate at one receiver, and its gradient
    secrecy_objective  the secrecy rates of one subcarrier, less penalties for the constraints
    lagrangian         what a run maximises: those rates, less the costs of the subcarrier's powers
    ascent             one run of L-BFGS from one starting point
    budgets            one pass over the subcarriers, which share the budgets
    beam_algebra       projectors and inverses in NumPy
    space              what a point of the search means, and which directions its beams may take
    preconditioning    how long a step in each direction should be
    starts             the starting points
    user_sets          further starting points, which serve other users
    passes             the call of the compiled pass, with the constants of one stage
    stages             the whole search
    attempts           for one user with one antenna: an engine sets the powers for the beams
    allocation         for more users or antennas: the search's own powers become the answer

The abbreviations and the letters of the axes are:

    PBS, CBS   the primary and the cognitive base station
    PU, CU     the primary user, and a cognitive user
    ED         an eavesdropper
    AN         artificial noise
    L-BFGS     a quasi-Newton optimiser with a short memory
    (p, s, z)  the powers of the three transmissions: the PBS's signal, the CBS's signal and the AN
    I, U, K    the numbers of subcarriers, of CUs and of EDs
    N_U, N_E   the antennas of one CU and of one ED
    N, N_C     the antennas of either station, and of the CBS
    M          the directions that some receiver hears, which `methods/span.py` finds
    r          the streams of one CU's message

A number in brackets, such as (14), is an equation of the paper.
"""
