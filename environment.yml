name: growthlab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.8
  - holoviews>=1.22
  - lark>=1.2
  - loky>=3.4
  - matplotlib>=3.9
  - numpy>=2.0
  - pandas>=2.2.2
  - panel>=1.9
  - param>=2.3
  - platformdirs>=4
  - plotly>=6
  - psutil>=5.9
  - scipy>=1.15
  - threadpoolctl>=3.5
  - tomli-w>=1.0
  - tqdm>=4.66
  - pip
  - pip:
      - -e .
