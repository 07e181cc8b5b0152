"""The methods. Each turns what the transmitter knows into an `Answer`, which `scoring` judges.

`builtin` has the paper's schemes, and `users` has users' functions and files of answers.
"""
