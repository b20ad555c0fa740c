from pathlib import Path

from orbitlife._elements.satcat import read_satcat
from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.inputs.options import Options
from orbitlife._formats.climatology import read_climatology
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._formats.outlooks import read_msafe
from orbitlife._hindcast.cohorts import CHOSEN_BY, Cohorts
from orbitlife._hindcast.scores import forecast_frame
from orbitlife._hindcast.tables import cases_dataset
from orbitlife._time import parse_time
from orbitlife._workflow.job import logged, source_paths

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
    forecasts = cohorts.replay(
        parse_time(snakemake.wildcards.start),
        [method for method in CHOSEN_BY if outlooks or not method.startswith("msafe")],
        ["forecast", "observed"] if snakemake.wildcards.years == "all" else ["forecast"],
        settings["objects"],
    )
    write_netcdf(
        cases_dataset(forecast_frame(forecasts), cohorts.outcomes), Path(snakemake.output[0]), settings
    )
