from pathlib import Path

from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._catalogue.histories import shard_links
from orbitlife._elements.set_arrays import sets_in
from orbitlife._environment.weather_arrays import weather_in
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._files.record_arrays import array_dataset
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    sets, weather = sets_in(read_netcdf(Path(inputs.shard))), weather_in(read_netcdf(Path(inputs.weather)))
    links = shard_links(sets, weather, settings["density_model"])
    write_netcdf(array_dataset(links, "link"), Path(output.links), settings, compress=False)
    write_netcdf(array_dataset(cleaned_intervals(links), "interval"), Path(output.intervals), settings)
