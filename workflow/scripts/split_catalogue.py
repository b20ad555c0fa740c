from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._catalogue.parts import clock_mjd, frame_dataset, last_set_mjd, object_table, shard_sets
from orbitlife._config.object_tables import Sphere, read_spheres
from orbitlife._files.netcdf import read_netcdf, records_dataset, write_netcdf
from orbitlife._formats.datasets import sets_dataset
from orbitlife._ingest.store import SetStore
from orbitlife._study.tables import write_rejections

with logged(snakemake.log[0]):
    output, origin = snakemake.output, {"simulated": snakemake.params.settings["simulated"]}
    spheres = read_spheres(*source_paths(snakemake, "spheres"))
    elements = SetStore.from_dataset(read_netcdf(Path(snakemake.input.sets))).elements()
    write_rejections(elements.rejections, Path(output.rejected))
    objects = object_table(elements, next(iter(source_paths(snakemake, "satcat")), None))
    last_mjd = last_set_mjd(elements)
    now_mjd = min(last_mjd, clock_mjd(elements.sets))
    summary = {"last_set_mjd": last_mjd, "now_mjd": now_mjd, "objects": len(objects)}

    write_netcdf(frame_dataset(objects), Path(output.objects), origin)
    write_netcdf(records_dataset(sphere=(Sphere, spheres)), Path(output.spheres), origin)
    write_netcdf(read_netcdf(Path(snakemake.input.weather)).assign(summary), Path(output.weather), origin)
    for path, sets in zip(output.shards, shard_sets(elements.sets, len(output.shards)), strict=True):
        write_netcdf(sets_dataset(sets), Path(path), origin, compress=False)
