"""What an experiment is: its points, their cases, and where their results are stored.

Read the files in this order:

1. cases.py: a case is one method at one set of settings.
2. points.py: a point is a case at its place in a figure.
3. definition.py: an experiment is a list of points, with the look of its figure.
4. references.py adds the optimal powers or an upper bound, as further points.
5. method_entries.py, variation.py and figure_keys.py read the keys of a config.
6. locations.py, catalogue.py and source.py say where results are, and which code made them.
"""
