from pathlib import Path

import numpy as np

from orbitlife._workflow.job import logged, source_paths
from orbitlife._ballistic.climatology_fit import FALL_DTYPE
from orbitlife._elements.satcat import read_satcat
from orbitlife._files.netcdf import array_in, read_netcdf
from orbitlife._formats.climatology import write_climatology
from orbitlife._hindcast.calibrations import held_out_fit
from orbitlife._time import parse_time

with logged(snakemake.log[0]):
    settings, satcat = snakemake.params.settings, read_satcat(*source_paths(snakemake, "satcat"))
    years, fold = snakemake.wildcards.years, snakemake.wildcards.fold
    climatology = held_out_fit(
        array_in(read_netcdf(Path(snakemake.input.falls)), "fall", FALL_DTYPE),
        satcat,
        settings["density_model"],
        None if fold == "none" else (int(fold), settings["folds"]),
        parse_time(settings["split"]) if years == "early" else np.inf,
    )
    write_climatology(climatology, Path(snakemake.output[0]))
