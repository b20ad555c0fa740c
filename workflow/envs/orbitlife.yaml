# Only for `--software-deployment-method conda`; otherwise jobs run in Snakemake's own environment.
# Either way they import orbitlife itself from there, so install it with a plain `pip install .`.
# The versions are those of requirements.lock.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - pip
  - pip:
      - astropy-iers-data==0.2026.12.14.0.39.43
      - filelock==4.7.0
      - httpx==0.29.0
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - netcdf4==1.7.6
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - platformdirs==4.16.0
      - pydantic==2.14.4
      - pyerfa==2.0.1.5
      - pymsis==0.13.0
      - pyyaml==6.0.5
      - scipy==1.17.1
      - sgp4==2.27
      - xarray==2026.9.0
