# From the checkout's top folder: conda env create --file envs/environment.yaml
name: headland
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - ..
