from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._config.study import Group
from orbitlife._report.page import write_report
from orbitlife._report.study import study_report
from orbitlife._report.study_results import read_study

with logged(snakemake.log[0]):
    settings, output = snakemake.params.settings, snakemake.output
    study = read_study(**snakemake.input, simulated=settings["simulated"])
    groups = {name: Group(**group) for name, group in settings["groups"]}
    report = study_report(study, settings["baseline_beta_m2_kg"], settings["match_window_days"], groups)
    write_report(report, Path(output.page), Path(output.improvements).parent)
