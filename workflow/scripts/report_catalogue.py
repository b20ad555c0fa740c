from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._ballistic.cleaning import INTERVAL_DTYPE
from orbitlife._catalogue.parts import frame_in
from orbitlife._catalogue.record_files import read_pieces
from orbitlife._catalogue.record_layout import part_paths
from orbitlife._files.netcdf import array_in, read_netcdf
from orbitlife._report.catalogue import catalogue_report
from orbitlife._report.catalogue_results import read_catalogue, with_review
from orbitlife._report.page import write_report

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    intervals = (array_in(read_netcdf(Path(path)), "interval", INTERVAL_DTYPE) for path in inputs.intervals)
    catalogue = read_catalogue(
        inputs.catalogue, inputs.spheres, inputs.calibration, intervals, settings["simulated"]
    )
    decays_mjd = frame_in(read_netcdf(Path(inputs.objects))).decay_mjd
    now_mjd = float(read_netcdf(Path(inputs.weather)).now_mjd)
    record = read_pieces(part_paths(Path(snakemake.params.view)))
    catalogue = with_review(catalogue, record, decays_mjd, now_mjd)
    write_report(catalogue_report(catalogue), Path(output.page), Path(output.density).parent)
