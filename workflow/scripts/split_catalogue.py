from itertools import chain
from pathlib import Path

from orbitlife._catalogue.parts import split_catalogue
from orbitlife._config.object_tables import Sphere, read_spheres
from orbitlife._elements.reader import read_elements
from orbitlife._files.record_arrays import records_dataset
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._study.tables import write_rejections
from orbitlife._workflow.job import logged
from orbitlife._workflow.manifest import write_parts

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    spheres = records_dataset(sphere=(Sphere, read_spheres(settings["spheres"])))
    weather = read_space_weather(settings["space_weather"])
    elements = read_elements(settings["elements"])
    write_rejections(elements.rejections, Path(snakemake.output.rejected))
    parts = chain([("spheres.nc", spheres)], split_catalogue(elements, weather, settings["shards"]))
    write_parts(Path(snakemake.output.manifest), parts, settings["simulated"])
