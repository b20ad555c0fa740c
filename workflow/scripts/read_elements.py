from pathlib import Path

from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._elements.reader import read_elements
from orbitlife._environment.weather_arrays import weather_dataset
from orbitlife._files.record_arrays import records_dataset
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._study.parts import parts_by_object
from orbitlife._study.roster import Member, roster
from orbitlife._study.tables import write_rejections
from orbitlife._workflow.job import logged
from orbitlife._workflow.manifest import write_parts

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    spheres, satellites = read_spheres(settings["spheres"]), read_satellites(settings["satellites"])
    weather = read_space_weather(settings["space_weather"])
    wanted_ids = {row.norad_id for row in [*spheres, *satellites]}.union(settings["reference_ids"])
    elements = read_elements(settings["elements"], wanted_ids, raise_if_none=False)
    members = roster(spheres, satellites, settings["reference_ids"], elements)
    write_rejections(elements.rejections, Path(snakemake.output.rejected))

    parts = {
        "roster.nc": records_dataset(member=(Member, members)),
        "weather.nc": weather_dataset(weather),
    }
    parts |= {f"elements/{key}.nc": part for key, part in parts_by_object(elements, weather).items()}
    write_parts(Path(snakemake.output.manifest), parts.items(), settings["simulated"])
