# Snakemake applies this on top of any --profile, so it names no executor and no cores.
scheduler: greedy
# Writes are atomic, so a job that was killed is simply run again.
rerun-incomplete: true
# Paths hold a digest of all that a result depends on, so Snakemake need not guess.
rerun-triggers: [mtime]
