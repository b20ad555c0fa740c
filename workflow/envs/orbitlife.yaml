# Only for `--software-deployment-method conda`; otherwise jobs run in Snakemake's own environment.
# Either way they import orbitlife itself from there, so install it with a plain `pip install .`.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - astropy-iers-data
  - filelock
  - httpx
  - jinja2
  - matplotlib-base
  - netcdf4
  - numba
  - openpyxl
  - platformdirs
  - pydantic
  - pyerfa
  - pyyaml
  - scipy
  - sgp4
  - xarray
  - pip
  - pip:
      - pymsis
