from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._config.study import Group, Matches
from orbitlife._files.netcdf import records_dataset, write_netcdf
from orbitlife._study.matches import Match, find_matches
from orbitlife._study.roster import Omission
from orbitlife._study.stored import StoredHistories, read_roster
from orbitlife._study.waves import unusable_members

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    members, histories = read_roster(snakemake.input.roster), StoredHistories(snakemake.input.histories)
    matches = find_matches(
        list(histories.values()),
        {norad_id for norad_id, member in members.items() if member.role == "sphere"},
        {name: Group(**group) for name, group in settings["groups"]},
        Matches(**settings["matches"]),
    )
    found = records_dataset(match=(Match, matches), omission=(Omission, unusable_members(members, histories)))
    write_netcdf(found, Path(snakemake.output[0]), settings)
