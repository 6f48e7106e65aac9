name: growthlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.8
  - holoviews>=1.22
  - numpy>=2.0
  - pandas>=2.2
  - panel>=1.9
  - panel-material-ui>=0.14
  - param>=2.3
  - scipy>=1.15
  - pip
  - pip:
      - -e .
