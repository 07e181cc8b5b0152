"""`seemax run`, and all that the rules in workflow/rules/ call.

Read the files in this order:

1. launcher.py starts Snakemake.
2. plan.py tells the rules each job's case, input files and resources.
3. stages/ has the function that each rule runs. jobs/ gives each job its process, which
   preloads.py and garbage.py make faster.
4. orders.py and records.py decide whether a table or a figure is out of date.
5. closing.py and study_copy.py end a run.

prune.py is `seemax prune`. internals.py has every use of Snakemake's undocumented parts.
"""
