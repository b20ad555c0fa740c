from pathlib import Path

import numpy as np

from orbitlife._workflow.job import logged, source_paths
from orbitlife._ballistic.climatology_fit import long_falls
from orbitlife._elements.satcat import read_satcat
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.netcdf import array_dataset, read_netcdf, write_netcdf
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._hindcast.calibrations import reference_ids

with logged(snakemake.log[0]):
    settings, satcat = snakemake.params.settings, read_satcat(*source_paths(snakemake, "satcat"))
    histories = read_netcdf(Path(snakemake.input.histories))
    sets, atmosphere = sets_in(histories), Atmosphere(weather_in(histories), settings["density_model"])
    falls = long_falls(sets[np.isin(sets["norad_id"], reference_ids(satcat))], atmosphere)
    write_netcdf(array_dataset(falls, "fall"), Path(snakemake.output[0]), settings)
