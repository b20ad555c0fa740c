from pathlib import Path

from orbitlife._catalogue.parts import last_set_mjd, shard_parts
from orbitlife._config.object_tables import Sphere, read_spheres
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._files.record_arrays import records_dataset
from orbitlife._ingest.store import SetStore
from orbitlife._study.tables import write_rejections
from orbitlife._workflow.job import logged, source_paths

with logged(snakemake.log[0]):
    output, origin = snakemake.output, {"simulated": snakemake.params.settings["simulated"]}
    spheres = read_spheres(*source_paths(snakemake, "spheres"))
    elements = SetStore.from_dataset(read_netcdf(Path(snakemake.input.sets))).elements()
    weather = read_netcdf(Path(snakemake.input.weather)).assign(last_set_mjd=last_set_mjd(elements))

    write_rejections(elements.rejections, Path(output.rejected))
    write_netcdf(records_dataset(sphere=(Sphere, spheres)), Path(output.spheres), origin)
    write_netcdf(weather, Path(output.weather), origin)
    for path, part in zip(output.shards, shard_parts(elements, len(output.shards)), strict=True):
        write_netcdf(part, Path(path), origin, compress=False)
