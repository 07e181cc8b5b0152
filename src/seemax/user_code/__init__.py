"""Find, digest and load a user's function, and check the arrays that it returns.

Read the files in this order:

1. finding.py finds a function without running it. neighbours.py finds the user's other modules
   that the function's file imports, and digests.py digests all these files.
2. importing.py imports the function's file.
3. conversion.py turns what the function returns into NumPy arrays. parts.py checks a design, and
   the parts of a channel model.
"""
