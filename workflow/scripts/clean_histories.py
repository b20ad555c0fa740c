from pathlib import Path

from orbitlife._catalogue.histories import shard_histories
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    months = (read_netcdf(Path(path)) for path in snakemake.input)
    histories = shard_histories(months, int(snakemake.wildcards.shard), settings["shards"])
    write_netcdf(histories, Path(snakemake.output[0]), settings)
