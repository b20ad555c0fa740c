from pathlib import Path

from orbitlife._elements.satcat import read_decays
from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.inputs.options import Options
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._hindcast.replay import replay
from orbitlife._hindcast.scores import Outcomes
from orbitlife._hindcast.tables import cases_dataset
from orbitlife._workflow.job import logged, source_paths

with logged(snakemake.log[0]):
    settings, decays_mjd = snakemake.params.settings, read_decays(*source_paths(snakemake, "satcat"))
    histories = read_netcdf(Path(snakemake.input.histories))
    forecasts = replay(
        ElementSets(sets_in(histories)),
        decays_mjd,
        weather_in(histories),
        [float(snakemake.wildcards.days)],
        ["own_history"],
        ["forecast", "observed"],
        Options(**settings["options"]),
    )
    write_netcdf(cases_dataset(forecasts, Outcomes(decays_mjd)), Path(snakemake.output[0]), settings)
