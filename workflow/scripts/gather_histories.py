from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._elements.reader import read_elements, warn_of_rejections
from orbitlife._elements.satcat import read_satcat
from orbitlife._errors import InputError
from orbitlife._files.netcdf import combined, write_netcdf
from orbitlife._forecast.environment.sources import weather_with_archive
from orbitlife._formats.datasets import sets_dataset, weather_dataset

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    if settings["simulated"] or not source_paths(snakemake, "satcat"):
        raise InputError("this target needs real `elements`, and a `satcat` with their masses and areas")
    elements = read_elements(
        source_paths(snakemake, "elements"), read_satcat(*source_paths(snakemake, "satcat"))
    )
    warn_of_rejections(elements)
    if len(elements.sets) == 0:
        raise InputError("the SATCAT lists none of the objects in the element sets")
    weather = weather_with_archive(
        source_paths(snakemake, "space_weather"), *source_paths(snakemake, "archived_weather")
    )
    write_netcdf(
        combined(sets_dataset(elements.sets), weather_dataset(weather)),
        Path(snakemake.output[0]),
        settings,
        compress=False,
    )
