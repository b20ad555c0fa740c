from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._files.netcdf import read_netcdf, records_dataset, records_in, write_netcdf
from orbitlife._study.adjustment import ACCOMMODATION, Adjusted, DragCoefficients, adjust
from orbitlife._study.stored import StoredHistories, read_roster
from orbitlife._study.tables import write_betas
from orbitlife._study.waves import Estimate, Link

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    members, histories = read_roster(snakemake.input.roster), StoredHistories(snakemake.input.histories)
    waves = read_netcdf(Path(snakemake.input.waves))
    estimates, links = records_in(waves, "estimate", Estimate), records_in(waves, "link", Link)
    shapes = {norad_id: member.shape or settings["shape"] for norad_id, member in members.items()}
    coefficients = DragCoefficients(histories, shapes, settings["alpha"], settings["density_model"])
    adjusted = [
        value
        for scenario in settings["scenarios"]
        if scenario in ACCOMMODATION
        for value in adjust(estimates, links, scenario, coefficients, settings["window_days"])
    ]
    write_netcdf(records_dataset(adjusted=(Adjusted, adjusted)), Path(snakemake.output.adjusted), settings)
    write_betas(estimates, links, adjusted, members, Path(snakemake.output.betas))
