# How the Snakemake workflow catalog presents seemax. config/README.md has the settings.
usage:
  mandatory-flags:
    desc: >-
      No flag is needed. Install seemax beside Snakemake first, with pip or from
      envs/environment.yaml, because every job runs in that one environment.
    flags: ""
  software-stack-deployment:
    conda: true # The rules have no environments of their own, so --sdm conda changes nothing.
    apptainer: false
    apptainer+conda: false
  report: true
