"""From config files to a checked study. Every cluster job imports this package, so it is light.

Read the files in this order:

1. merging.py lays the config files and the command line on top of each other.
2. config.py makes a `Study` of the merged config.
3. experiments.py expands one experiment into its points, with the help of columns.py,
   channel_sources.py and remarks.py.
4. resources.py estimates what each job needs.
5. handing_on.py writes the study out again as one file.
"""
