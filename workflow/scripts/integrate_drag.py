from pathlib import Path

from orbitlife._catalogue.histories import month_links
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    links = month_links(read_netcdf(Path(snakemake.input.month)), settings["density_model"])
    write_netcdf(links, Path(snakemake.output[0]), settings)
