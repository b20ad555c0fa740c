from pathlib import Path

from orbitlife._catalogue.forecasts import updated_forecasts
from orbitlife._catalogue.frames import frame_dataset, frame_in
from orbitlife._catalogue.histories import Histories
from orbitlife._catalogue.keeping import Keeping
from orbitlife._catalogue.lifetimes import catalogue_rows
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._forecast.futures.preparation import default_as_of_mjd
from orbitlife._forecast.futures.skies import Assumptions, Futures
from orbitlife._formats.calibration import read_calibration
from orbitlife._formats.datasets import sets_in, weather_in
from orbitlife._workflow.job import logged
from orbitlife._workflow.kept import read_kept

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    weather, calibration = read_netcdf(Path(inputs.weather)), read_calibration(inputs.calibration)
    record, keeping = weather_in(weather), Keeping.of_run(weather, **snakemake.params.keeping)
    as_of_mjd = default_as_of_mjd(float(weather.last_set_mjd), record, calibration)
    everyone, sets = frame_in(read_netcdf(Path(inputs.objects))), sets_in(read_netcdf(Path(inputs.shard)))
    objects = everyone[everyone.index % settings["shards"] == int(snakemake.wildcards.shard)]
    forecasts = updated_forecasts(
        objects,
        everyone.designator.to_dict(),
        sets,
        Histories.from_dataset(read_netcdf(Path(inputs.histories))),
        Futures(record, calibration, as_of_mjd, Assumptions(**settings["assumptions"])),
        keeping,
        read_kept(Path(output.forecasts), settings, frame_in),
    )
    rows = catalogue_rows(forecasts, objects, sets, calibration, settings["simulated"])
    write_netcdf(frame_dataset(forecasts), Path(output.forecasts), settings, compress=False)
    write_netcdf(frame_dataset(rows), Path(output.rows), settings, compress=False)
