from pathlib import Path

from orbitlife._workflow.job import logged
from orbitlife._files.netcdf import read_netcdf, records_dataset, records_in, write_netcdf
from orbitlife._study.roster import Omission
from orbitlife._study.scores import ALL_WAVES, Line, Point, Score, Summary, regressions, summarise
from orbitlife._study.stored import read_roster
from orbitlife._study.tables import write_left_out, write_records, write_summary
from orbitlife._study.waves import Link

with logged(snakemake.log[0]):
    settings, inputs, output = snakemake.params.settings, snakemake.input, snakemake.output
    kinds = {name: group["kind"] for name, group in settings["groups"]}
    members = read_roster(inputs.roster)
    waves, unplanned, *flown = (
        read_netcdf(Path(path)) for path in [inputs.waves, inputs.unplanned, *inputs.trajectories]
    )
    place = {name: index for index, name in enumerate(["", *kinds])}
    scores = [score for part in flown for score in records_in(part, "score", Score)]
    omissions = [row for part in [waves, unplanned, *flown] for row in records_in(part, "omission", Omission)]
    for rows in (scores, omissions):
        rows.sort(key=lambda row: (place[row.group], row.norad_id))
    summaries = summarise(scores, kinds, settings["scenarios"])
    lines, points = regressions(scores, records_in(waves, "link", Link))

    everything = records_dataset(
        summary=(Summary, summaries),
        score=(Score, scores),
        line=(Line, lines),
        point=(Point, points),
        omission=(Omission, omissions),
    )
    write_netcdf(everything, Path(output.everything), settings)
    write_summary(summaries, Path(output.summary), beside_thesis=not settings["simulated"])
    write_records(Summary, [row for row in summaries if row.wave != ALL_WAVES], Path(output.by_wave))
    write_records(Score, scores, Path(output.scores), members)
    write_records(Line, lines, Path(output.regressions))
    write_left_out(omissions, summaries, members, Path(output.left_out))
