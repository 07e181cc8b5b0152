"""The paper's claims about its figures, and a verdict on each claim.

Read the files in this order:

1. claims.py writes each claim as a list of comparisons between two means.
2. matching.py finds the points of an experiment that a comparison is about.
3. verdicts.py makes the comparisons, and writes results/claims.md.

SEE is the secrecy energy efficiency. PBS and CBS are the primary and the cognitive base station.
schemes.py spells out the names of the schemes.
"""
