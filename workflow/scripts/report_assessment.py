import json
from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._assessment.page.writing import Chapter, write_page
from orbitlife._assessment.rows import FIELDS
from orbitlife._errors import InputError
from orbitlife._files.tables import write_csv
from orbitlife._forecast.inputs.input_warnings import warn

with logged(snakemake.log[0]):
    chapters = [Chapter(**json.loads(Path(path).read_text("utf-8"))) for path in snakemake.input.chapters]
    warn(filter(None, (each.warning for each in chapters)))
    if not any(each.html for each in chapters):
        raise InputError("no mission could be assessed")
    write_csv(Path(snakemake.output.table), list(FIELDS), (row for each in chapters for row in each.rows))
    write_page(chapters, Path(snakemake.output.page))
