from pathlib import Path

from orbitlife._workflow.job import logged, read_kept
from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import linkable
from orbitlife._catalogue.forecasts import run_environment
from orbitlife._catalogue.links import Links, updated_links
from orbitlife._files.netcdf import array_dataset, read_netcdf, write_netcdf
from orbitlife._formats.datasets import sets_in

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    environment = run_environment(read_netcdf(Path(inputs.weather)), None, settings["options"])
    sets = sets_in(read_netcdf(Path(inputs.shard)))
    links = updated_links(
        sets[linkable(sets, environment.weather.first_mjd, environment.as_of_mjd)],
        environment.expected_inputs,
        read_kept(Path(output.histories), settings, Links.from_dataset),
    )
    write_netcdf(links.to_dataset(), Path(output.histories), settings, compress=False)
    intervals = array_dataset(cleaned_intervals(links.rows), "interval")
    write_netcdf(intervals, Path(output.intervals), settings, compress=False)
