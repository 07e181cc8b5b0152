# For LSF. It needs `pip install snakemake-executor-plugin-lsf`. See docs/cluster.md.
executor: lsf
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
show-failed-logs: true
# A solve job takes only seconds, so eight solve jobs form one cluster job, as do eight measure
# jobs. With `cores: 1`, the eight jobs run one after another.
groups: [solve=solve, measure=measure]
group-components: [solve=8, measure=8]
cores: 1
