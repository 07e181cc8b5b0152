"""The search for beams. docs/explanation/beams.md says what it tries.

From the inside out: `sinr` has the rates, `objective` judges one subcarrier, and `ascent`
climbs it. `space` says which way a climb may go, `starts` where it begins, and `stages` runs them
all. `attempts` then lets an engine set the powers. Rates here are in nats.
"""
