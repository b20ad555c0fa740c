from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._config.study import Filters
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._study.history import filter_history

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    elements = read_netcdf(Path(snakemake.input.elements))
    atmosphere = Atmosphere(weather_in(elements), settings["density_model"])
    history = filter_history(sets_in(elements), atmosphere, Filters(**settings["filters"]))
    write_netcdf(history.to_dataset(), Path(snakemake.output[0]), settings)
