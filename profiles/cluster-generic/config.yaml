# PBS, SGE or LSF. Put your site's submit command here; docs/cluster.md has one for each.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  qsub -l select=1:ncpus=1:mem={resources.mem_mb}mb -l walltime=00:{resources.runtime}:00
jobs: 100
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
# A solve job takes seconds, so eight run one after another in each cluster job.
groups: [solve=solve]
group-components: [solve=8]
cores: 1
