from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._study.plans import Plan
from orbitlife._study.runs import Flight, fly_plan

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    plan = Plan.from_dataset(read_netcdf(Path(snakemake.input.plan)))
    write_netcdf(fly_plan(plan, Flight(**settings["flight"])), Path(snakemake.output[0]), settings)
