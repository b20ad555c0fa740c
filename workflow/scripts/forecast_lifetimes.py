from pathlib import Path

from orbitlife._catalogue.lifetimes import shard_lifetimes
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.futures.skies import Assumptions
from orbitlife._formats.calibration import read_calibration
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    lifetimes = shard_lifetimes(
        *(read_netcdf(Path(snakemake.input[key])) for key in ("shard", "links", "weather")),
        read_calibration(snakemake.input.calibration),
        Assumptions(**settings["assumptions"]),
        settings["simulated"],
    )
    write_netcdf(lifetimes, Path(snakemake.output[0]), settings)
