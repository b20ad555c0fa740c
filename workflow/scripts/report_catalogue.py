from pathlib import Path

from orbitlife._report.catalogue import catalogue_report
from orbitlife._report.catalogue_results import read_catalogue
from orbitlife._report.page import write_report
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    catalogue = read_catalogue(inputs.catalogue, inputs.spheres, inputs.calibration, settings["simulated"])
    write_report(catalogue_report(catalogue), Path(output.page), Path(output.density).parent)
