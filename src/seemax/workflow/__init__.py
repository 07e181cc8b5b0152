"""The Python behind the Snakefile: planning a run, starting it, and its closing words."""
