# LSF, through its plugin: pip install snakemake-executor-plugin-lsf. See docs/cluster.md.
executor: lsf
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
show-failed-logs: true
# A solve job takes seconds, so eight share a cluster job. With one core they run in turn.
groups: [solve=solve, measure=measure]
group-components: [solve=8, measure=8]
cores: 1
