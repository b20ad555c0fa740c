from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._assessment.inputs.reading import read_missions
from orbitlife._assessment.stored import write_designs
from orbitlife._locations import resource

with logged(snakemake.log[0]):
    missions = read_missions(source_paths(snakemake, "missions") or [resource("example_mission.yaml")])
    write_designs(missions, Path(snakemake.output.parts), Path(snakemake.output.manifest))
