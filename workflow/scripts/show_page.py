import shutil
from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._files.atomic import replacing

with logged(snakemake.log[0]), replacing(Path(snakemake.output[0])) as scratch:
    shutil.copyfile(snakemake.input[0], scratch)
