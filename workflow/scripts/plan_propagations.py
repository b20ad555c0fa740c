from pathlib import Path

from orbitlife._workflow.job import logged, write_parts
from orbitlife._config.study import FITTED_SCENARIOS, Group
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.netcdf import read_netcdf, records_dataset, records_in, write_netcdf
from orbitlife._formats.datasets import weather_in
from orbitlife._study.adjustment import Adjusted
from orbitlife._study.evidence import WindowEvidence
from orbitlife._study.plans import Planner
from orbitlife._study.roster import Omission
from orbitlife._study.stored import StoredHistories, read_roster
from orbitlife._study.waves import Estimate

with logged(snakemake.log[0]):
    settings, inputs = snakemake.params.settings, snakemake.input
    histories, weather = StoredHistories(inputs.histories), weather_in(read_netcdf(Path(inputs.weather)))
    evidence = None
    if set(settings["scenarios"]) & set(FITTED_SCENARIOS):
        evidence = WindowEvidence(
            histories.sets(),
            Atmosphere(weather, settings["density_model"]),
            settings["window_days"] + settings["own_history_days"],
            neighbours="network" in settings["scenarios"],
        )
    planner = Planner(
        {name: Group(**group) for name, group in settings["groups"]},
        settings["scenarios"],
        settings["window_days"],
        settings["baseline_beta_m2_kg"],
        weather,
        evidence,
    )
    plans, omissions = planner.plans(
        records_in(read_netcdf(Path(inputs.waves)), "estimate", Estimate),
        records_in(read_netcdf(Path(inputs.adjusted)), "adjusted", Adjusted),
        histories,
        {key: member.shape or settings["shape"] for key, member in read_roster(inputs.roster).items()},
    )
    write_netcdf(records_dataset(omission=(Omission, omissions)), Path(snakemake.output.unplanned), settings)
    parts = {norad_id: plan.to_dataset() for norad_id, plan in plans.items()}
    write_parts(parts, Path(snakemake.output.parts), Path(snakemake.output.manifest), settings["simulated"])
