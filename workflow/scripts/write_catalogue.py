from pathlib import Path

import pandas as pd

from orbitlife._workflow.job import logged
from orbitlife._catalogue.forecasts import require_some_forecast, write_catalogue
from orbitlife._catalogue.parts import frame_in
from orbitlife._catalogue.record_files import add_to_record
from orbitlife._files.netcdf import read_netcdf

with logged(snakemake.log[0]):
    shards = [frame_in(read_netcdf(Path(path))) for path in snakemake.input.lifetimes]
    rows = pd.concat([shard for shard in shards if len(shard)]).sort_index()
    require_some_forecast(rows)
    now_mjd = float(read_netcdf(Path(snakemake.input.weather)).now_mjd)
    add_to_record(rows, now_mjd, Path(snakemake.params.view), snakemake.params.settings["simulated"])
    write_catalogue(rows, Path(snakemake.output.table))
