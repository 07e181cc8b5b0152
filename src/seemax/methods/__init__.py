"""The methods. Each turns what the transmitter knows into an `Answer`, which `scoring` judges.

`builtin` has the paper's schemes. They take their beams from `search`, and `limit` bounds them all.
`own` has users' functions and answers.
"""
