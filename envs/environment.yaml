# The same pins under conda. This file is untested; `make` is the tested way to install.
#   conda env create -f envs/environment.yaml
name: seemax
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
