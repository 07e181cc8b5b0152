# SLURM, through the official plugin. docs/cluster.md says how to add your account and partition.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
# A solve job takes seconds, so eight run one after another in each cluster job.
groups: [solve=solve]
group-components: [solve=8]
cores: 1
