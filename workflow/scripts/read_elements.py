from pathlib import Path

from orbitlife._workflow.job import logged, read_kept, source_paths
from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._elements.reader import element_files
from orbitlife._files.netcdf import write_netcdf
from orbitlife._forecast.environment.sources import weather_with_archive
from orbitlife._formats.datasets import weather_dataset
from orbitlife._ingest.store import SetStore
from orbitlife._ingest.updating import updated_store

with logged(snakemake.log[0]):
    settings, output = snakemake.params.settings, snakemake.output
    (spheres,), (satellites,) = source_paths(snakemake, "spheres"), source_paths(snakemake, "satellites")
    study_ids = [row.norad_id for row in [*read_spheres(spheres), *read_satellites(satellites)]]
    archived = next(iter(source_paths(snakemake, "archived_weather")), None)
    weather = weather_with_archive(source_paths(snakemake, "space_weather"), archived)
    store = updated_store(
        read_kept(Path(output.sets), settings, SetStore.from_dataset) or SetStore(),
        element_files(source_paths(snakemake, "elements")),
        frozenset(study_ids + snakemake.params.reference_ids),
    )
    write_netcdf(store.to_dataset(), Path(output.sets), settings, compress=False)
    write_netcdf(weather_dataset(weather, with_outlook=True), Path(output.weather), settings)
