from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._propagation.propagate import compile_kernels

with logged(snakemake.log[0]):
    compile_kernels(snakemake.params.settings["density_model"])
    Path(snakemake.output[0]).touch()
