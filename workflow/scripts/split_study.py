from pathlib import Path

from orbitlife._workflow.job import logged, source_paths, write_parts
from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._files.netcdf import read_netcdf, records_dataset, write_netcdf
from orbitlife._formats.datasets import weather_dataset, weather_in
from orbitlife._ingest.store import SetStore
from orbitlife._study.roster import Member, roster
from orbitlife._study.stored import parts_by_object
from orbitlife._study.tables import write_rejections

with logged(snakemake.log[0]):
    settings, output = snakemake.params.settings, snakemake.output
    spheres = read_spheres(*source_paths(snakemake, "spheres"))
    satellites = read_satellites(*source_paths(snakemake, "satellites"))
    weather = weather_in(read_netcdf(Path(snakemake.input.weather)))
    store = SetStore.from_dataset(read_netcdf(Path(snakemake.input.sets)))
    elements = store.elements(only=store.whole_ids)
    members = roster(spheres, satellites, settings["reference_ids"], elements)

    origin = {"simulated": settings["simulated"]}
    write_rejections(elements.rejections, Path(output.rejected))
    write_netcdf(records_dataset(member=(Member, members)), Path(output.roster), origin)
    write_netcdf(weather_dataset(weather), Path(output.weather), origin)
    write_parts(parts_by_object(elements, weather), Path(output.parts), Path(output.manifest), **origin)
