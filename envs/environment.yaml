# The same pins under conda. With micromamba, this file builds and runs the quick study.
#   conda env create -f envs/environment.yaml
name: seemax
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
