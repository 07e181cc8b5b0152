"""The methods. Each turns what the transmitter knows into an `Answer`, which `scoring` judges.

`builtin` has the paper's schemes, `functions` users' functions, and `allocations` users' answers.
"""
