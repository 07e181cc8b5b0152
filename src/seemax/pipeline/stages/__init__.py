"""The functions that the rules run, each in a process of its own.

The job server imports a stage's module once, so a module imports at its top what its jobs need.
"""
