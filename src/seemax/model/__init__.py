"""The system model: arrays in, arrays out. It knows no files and no solver.

A primary base station (PBS) serves a primary user (PU), a cognitive base station (CBS) serves a
cognitive user (CU) and may send artificial noise (AN), and an eavesdropper (ED) listens to both.
Equation numbers are the paper's, and
docs/explanation/model.md has the formulas.

Axes are named R (realisation), I (subcarrier), U (CU), K (ED), and N_P, N_C, N_U and N_E (antennas
of the PBS, the CBS, a CU and an ED). The last axis of a power array is (p, s, z): the PBS's signal,
the signals of all CUs and the artificial noise, in watts.

`links`, `power`, `propagation` and `units` import no NumPy, so that planning a run stays quick.
"""
