from dataclasses import asdict
from pathlib import Path

from orbitlife._workflow.job import logged, source_paths
from orbitlife._assessment.page.writing import chapter, write_page
from orbitlife._assessment.pipeline import assess_missions
from orbitlife._assessment.stored import read_design, write_json
from orbitlife._forecast.inputs.options import Options

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    options = Options(space_weather=source_paths(snakemake, "space_weather"), **settings["options"])
    (assessed,) = assess_missions(
        [read_design(Path(snakemake.input.design), options)], options, settings["quick"]
    )
    written = chapter(assessed)
    write_page([written], Path(snakemake.output.page))
    write_json(asdict(written), Path(snakemake.output.chapter))
