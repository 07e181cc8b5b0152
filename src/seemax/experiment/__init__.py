"""What an experiment is: its points, their cases, and where their results are stored."""
