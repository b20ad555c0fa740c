from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._elements.satcat import read_satcat
from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.inputs.options import Options
from orbitlife._formats.climatology import read_climatology
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._formats.outlooks import read_msafe
from orbitlife._hindcast.cohorts import Cohorts
from orbitlife._hindcast.scores import forecast_frame
from orbitlife._hindcast.tables import cases_dataset
from orbitlife._time import parse_time

with logged(snakemake.log[0]):
    settings, satcat = snakemake.params.settings, read_satcat(*source_paths(snakemake, "satcat"))
    histories = read_netcdf(Path(snakemake.input.histories))
    outlooks = read_msafe(map(Path, source_paths(snakemake, "msafe")))
    cohorts = Cohorts(
        ElementSets(sets_in(histories)),
        satcat,
        weather_in(histories),
        Options(**settings["options"]),
        outlooks,
        [read_climatology(Path(path)) for path in snakemake.input.climatologies],
    )
    start_mjd, objects = parse_time(snakemake.wildcards.start), settings["objects"]
    methods = ["own_history", "mass_area", *(["msafe_history", "msafe_mass_area"] if outlooks else [])]
    if snakemake.wildcards.years == "all":
        forecasts = cohorts.replay(start_mjd, methods, ["forecast", "observed"], objects)
        forecasts += cohorts.replay(start_mjd, ["first_set"], ["forecast"], objects)
    else:
        forecasts = cohorts.replay(start_mjd, methods, ["forecast"], objects)
    write_netcdf(
        cases_dataset(forecast_frame(forecasts), cohorts.outcomes), Path(snakemake.output[0]), settings
    )
