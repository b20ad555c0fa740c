from pathlib import Path

from orbitlife._config.download import Download
from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._workflow.downloads import download_inputs
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    listed = [*read_spheres(settings["spheres"]), *read_satellites(settings["satellites"])]
    download_inputs(
        Download(**settings["download"]),
        [row.norad_id for row in listed] + settings["reference_ids"],
        {key: Path(path) for key, path in snakemake.output.items()},
    )
