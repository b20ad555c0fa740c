from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._workflow.sources import renew_stamp

with logged(snakemake.log[0]):
    Path(snakemake.output.listing).write_text(
        snakemake.params.sources["listing"], "utf-8", errors="backslashreplace"
    )
    renew_stamp(Path(snakemake.output.stamp))
