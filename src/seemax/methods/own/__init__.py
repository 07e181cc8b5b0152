"""Users' own methods: a function to call, or answers that were computed elsewhere.

Read the files in this order:

1. `functions` makes the `Task` for a user's function, and wraps that function as a method.
2. `calling` calls any function of a user, and checks that a repeated call gives the same numbers.
3. `allocations` turns the dict that a method returns into an `Answer`.
4. `forms` turns a beam, a precoder or a covariance into a power and a beam of norm one.
5. `optimising` is `task.optimise`.
6. `link_reading` checks the links that a user's function returns.
7. `linking` calls a user's function `links`, for channels that follow from a design.

`methods/__init__.py` spells out the abbreviations.
"""
