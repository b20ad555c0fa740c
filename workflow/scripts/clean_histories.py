from pathlib import Path

from orbitlife._catalogue.histories import Histories, updated_histories
from orbitlife._catalogue.keeping import Keeping
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._workflow.job import logged
from orbitlife._workflow.kept import read_kept

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    weather = read_netcdf(Path(inputs.weather))
    histories = updated_histories(
        sets_in(read_netcdf(Path(inputs.shard))),
        Atmosphere(weather_in(weather), settings["density_model"]),
        Keeping.of_run(weather, **snakemake.params.keeping),
        read_kept(Path(output.histories), settings, Histories.from_dataset),
    )
    write_netcdf(histories.to_dataset(), Path(output.histories), settings, compress=False)
    write_netcdf(histories.for_fit(), Path(output.intervals), settings, compress=False)
