from pathlib import Path

from orbitlife._catalogue.lifetimes import write_catalogue
from orbitlife._files.netcdf import read_netcdf
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    write_catalogue(
        (read_netcdf(Path(path)) for path in snakemake.input.lifetimes), Path(snakemake.output[0])
    )
