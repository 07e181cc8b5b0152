# Snakemake applies this profile on top of any --profile, so it names no executor and no cores.
scheduler: greedy
# A job writes each file completely or not at all, so a job that was killed can simply run again.
rerun-incomplete: true
# A result's path holds a digest of everything that the result depends on. A change therefore gives
# a new path, and Snakemake needs to compare only the files' dates.
rerun-triggers: [mtime]
