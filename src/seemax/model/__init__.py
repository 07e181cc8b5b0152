"""The system model: arrays in, arrays out. It knows no files and no solver.

A primary base station (PBS) serves a primary user (PU). A cognitive base station (CBS) serves a
cognitive user (CU), and may send artificial noise (AN). An eavesdropper (ED) listens to both
stations. SNR is the signal-to-noise ratio, and SINR the signal-to-interference-plus-noise ratio.
Equation numbers are the paper's, and docs/explanation/model.md has the formulas.

Read these files first, in this order:

    arrays.py        the indices PU, CU and AN
    links.py         the six channels of (3) to (5), and their axes
    propagation.py   path loss and noise, from Table III
    beams.py         the three beams, with the AN's beam of (8)
    rates.py         the gains of (15), and the users' rates from (6) and (7)
    eavesdropper.py  the ED's rates (9) and (10), where its channels are known
    power.py         the consumed power (12)
    problem.py       problem (14)
    expectation.py   the ED's mean rates in (24), where only its mean gains are known

The other files can be read when they are needed:

    reception.py     the same rates on the full matrices, which give every reported value
    fading.py        the seeded random channels
    csi_error.py     an imperfect estimate of the ED's channels
    wiretap.py       the best beam against one ED, from which the search for beams starts
    units.py         decibels and watts

Axes are named R (realisation), I (subcarrier), U (CU), K (ED), and N_P, N_C, N_U and N_E (antennas
of the PBS, the CBS, a CU and an ED). The last axis of a power array is (p, s, z), in watts: the
PBS's signal, the signals of all CUs, and the AN. The paper calls these powers P_p, P_s and P_z.

`links`, `power`, `propagation` and `units` import no NumPy, so that planning a run stays quick.
"""
