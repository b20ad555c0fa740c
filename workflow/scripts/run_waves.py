from pathlib import Path

from orbitlife._config.study import Group, Waves
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.weather_arrays import weather_in
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._files.record_arrays import records_dataset, records_in
from orbitlife._study.estimation import estimate_groups
from orbitlife._study.matches import Match
from orbitlife._study.roster import Omission, without
from orbitlife._study.stored import StoredHistories, read_roster
from orbitlife._study.tables import write_records
from orbitlife._study.waves import Estimate, Link
from orbitlife._workflow.job import logged

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    members, histories = read_roster(snakemake.input.roster), StoredHistories(snakemake.input.histories)
    found = read_netcdf(Path(snakemake.input.matches))
    unusable = records_in(found, "omission", Omission)
    if settings["waves"]["check_spheres"]:
        from orbitlife._study.screening import doubtful_spheres

        weather = weather_in(read_netcdf(Path(snakemake.input.weather)))
        unusable += doubtful_spheres(
            without(members, unusable), histories.sets(), Atmosphere(weather, settings["density_model"])
        )
    estimates, links, omissions = estimate_groups(
        {name: Group(**group) for name, group in settings["groups"]},
        without(members, unusable),
        histories,
        records_in(found, "match", Match),
        Waves(**settings["waves"]),
    )
    waves = records_dataset(
        estimate=(Estimate, estimates), link=(Link, links), omission=(Omission, unusable + omissions)
    )
    write_netcdf(waves, Path(snakemake.output.waves), settings)
    write_records(Link, links, Path(snakemake.output.matches))
