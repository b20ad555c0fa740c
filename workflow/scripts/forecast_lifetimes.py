from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._catalogue.forecasts import catalogue_rows, forecast_rows, run_environment
from orbitlife._catalogue.links import Links
from orbitlife._catalogue.parts import frame_dataset, frame_in
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._formats.calibration import read_calibration
from orbitlife._formats.datasets import sets_in

with logged(snakemake.log[0]):
    settings, inputs = snakemake.params.settings, snakemake.input
    calibration = read_calibration(inputs.calibration)
    environment = run_environment(read_netcdf(Path(inputs.weather)), calibration, settings["options"])
    everyone, sets = frame_in(read_netcdf(Path(inputs.objects))), sets_in(read_netcdf(Path(inputs.shard)))
    objects = everyone[everyone.index % settings["shards"] == int(snakemake.wildcards.shard)]
    links = Links.from_dataset(read_netcdf(Path(inputs.histories))).rows
    forecasts = forecast_rows(objects, everyone.designator.to_dict(), sets, links, environment)
    rows = catalogue_rows(forecasts, objects, sets, calibration, settings["simulated"])
    write_netcdf(frame_dataset(rows), Path(snakemake.output.rows), settings, compress=False)
