from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._elements.reader import read_elements
from orbitlife._elements.satcat import SatcatEntry, read_decays, read_satcat
from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.inputs.options import Options
from orbitlife._formats.climatology import read_climatology
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._formats.outlooks import read_msafe
from orbitlife._hindcast.cohorts import launch_fold
from orbitlife._hindcast.replay import replay
from orbitlife._hindcast.scores import Outcomes
from orbitlife._hindcast.tables import cases_dataset

with logged(snakemake.log[0]):
    settings, satcat = snakemake.params.settings, read_satcat(*source_paths(snakemake, "satcat"))
    decays_mjd = read_decays(*(source_paths(snakemake, "lead_decays") or source_paths(snakemake, "satcat")))
    histories, dense = read_netcdf(Path(snakemake.input.histories)), source_paths(snakemake, "lead_elements")
    climatologies = [read_climatology(Path(path)) for path in snakemake.input.climatologies]
    forecasts = replay(
        read_elements(dense, decays_mjd) if dense else ElementSets(sets_in(histories)),
        decays_mjd,
        weather_in(histories),
        [float(snakemake.wildcards.days)],
        ["own_history"],
        ["forecast", "observed"],
        Options(**settings["options"]),
        read_msafe(map(Path, source_paths(snakemake, "msafe"))),
        climatologies,
        lambda key: launch_fold(satcat.get(key, SatcatEntry(key)).launch, len(climatologies)),
    )
    write_netcdf(cases_dataset(forecasts, Outcomes(decays_mjd)), Path(snakemake.output[0]), settings)
