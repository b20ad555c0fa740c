from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._config.settings import Download
from orbitlife._workflow.account import receive_account
from orbitlife._workflow.downloads import download_inputs
from orbitlife._workflow.sources import renew_stamp

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    outputs = {role: Path(path) for role, path in snakemake.output.items()}
    stamp = outputs.pop("stamp")
    spheres = read_spheres(*source_paths(snakemake, "spheres"))
    satellites = read_satellites(*source_paths(snakemake, "satellites"))
    receive_account()
    download_inputs(
        Download(**settings["download"]),
        [row.norad_id for row in [*spheres, *satellites]] + settings["reference_ids"],
        outputs,
        results=stamp.parents[1],
    )
    renew_stamp(stamp)
