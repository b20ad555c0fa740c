from pathlib import Path

from orbitlife._elements.sets import ElementSets
from orbitlife._files.netcdf import read_netcdf, records_dataset, write_netcdf
from orbitlife._forecast.futures.skies import Assumptions
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._hindcast.replay import Case, replay
from orbitlife._hindcast.satcat import read_satcat
from orbitlife._workflow.job import logged, source_paths

with logged(snakemake.log[0]):
    settings, satcat = snakemake.params.settings, read_satcat(*source_paths(snakemake, "satcat"))
    histories = read_netcdf(Path(snakemake.input.histories))
    cases = replay(
        ElementSets(sets_in(histories)),
        {norad_id: entry.decay_mjd for norad_id, entry in satcat.items()},
        weather_in(histories),
        [float(snakemake.wildcards.days)],
        ["own_history"],
        ["forecast", "observed"],
        Assumptions(members=settings["members"], density_model=settings["density_model"]),
    )
    write_netcdf(records_dataset(case=(Case, cases)), Path(snakemake.output[0]), settings)
