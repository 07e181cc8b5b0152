"""The bounds on any transmitter. docs/explanation/capacity-bound.md has the proof's steps.

`virtual` turns receive filters and prices into one virtual eavesdropper (ED), and `surplus` bounds
what a subcarrier can earn against it. `bound` adds those up. Any filters and prices give a valid
bound, so `tuning` and its `estimate`, which find good ones, are no part of the proof. Rates here
are in nats.
"""
