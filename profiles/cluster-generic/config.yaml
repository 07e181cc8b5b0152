# For OpenPBS, Torque or SGE. Put your site's submit command here. docs/cluster.md has examples.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=00:{resources.runtime}:00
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
