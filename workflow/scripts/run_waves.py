from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._config.study import Group, Waves
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._files.netcdf import read_netcdf, records_dataset, records_in, write_netcdf
from orbitlife._formats.datasets import weather_in
from orbitlife._study.matches import Match
from orbitlife._study.roster import Omission, without
from orbitlife._study.stored import StoredHistories, read_roster
from orbitlife._study.tables import write_links
from orbitlife._study.waves import Estimate, Link, estimate_groups

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    members, histories = read_roster(snakemake.input.roster), StoredHistories(snakemake.input.histories)
    found = read_netcdf(Path(snakemake.input.matches))
    unusable = records_in(found, "omission", Omission)
    usable = without(members, unusable)
    if check := settings["waves"]["check_spheres"]:
        from orbitlife._study.evidence import checked_spheres

        atmosphere = Atmosphere(
            weather_in(read_netcdf(Path(snakemake.input.weather))), settings["density_model"]
        )
        usable, doubtful = checked_spheres(usable, histories.sets(), atmosphere, correct=check == "correct")
        unusable += doubtful
    estimates, links, omissions = estimate_groups(
        {name: Group(**group) for name, group in settings["groups"]},
        usable,
        histories,
        records_in(found, "match", Match),
        Waves(**settings["waves"]),
    )
    waves = records_dataset(
        estimate=(Estimate, estimates), link=(Link, links), omission=(Omission, unusable + omissions)
    )
    write_netcdf(waves, Path(snakemake.output.waves), settings)
    write_links(links, Path(snakemake.output.matches))
