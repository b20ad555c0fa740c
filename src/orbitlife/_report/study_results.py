"""What the study's report shows, read from the files of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from orbitlife._files.netcdf import read_netcdf, records_in
from orbitlife._study.adjustment import Adjusted
from orbitlife._study.history import History
from orbitlife._study.roster import Member, Omission
from orbitlife._study.scores import ALL_WAVES, Line, Point, Score, Summary
from orbitlife._study.stored import StoredHistories, read_roster
from orbitlife._study.tables import thesis_improvements_percent
from orbitlife._study.waves import Estimate, Link

_Row = TypeVar("_Row", Estimate, Link, Score, Summary)


@dataclass(frozen=True)
class StudyResults:
    """`summaries` are those over all waves. Histories and trajectories are read only when shown."""

    simulated: bool
    members: Mapping[int, Member]
    summaries: Sequence[Summary]
    thesis_percent: Mapping[tuple[str, str], float | None]
    scores: Sequence[Score]
    lines: Sequence[Line]
    points: Sequence[Point]
    omissions: Sequence[Omission]
    estimates: Sequence[Estimate]
    links: Sequence[Link]
    adjusted: Sequence[Adjusted]
    histories: Mapping[int, History]
    trajectory_paths: Mapping[int, Path]

    def by_group(self, rows: Sequence[_Row]) -> dict[str, list[_Row]]:
        """In the study's order, without the groups that have no row."""
        grouped: dict[str, list[_Row]] = {summary.group: [] for summary in self.summaries}
        for row in rows:
            grouped[row.group].append(row)
        return {group: own for group, own in grouped.items() if own}

    def name(self, norad_id: int) -> str:
        return self.members[norad_id].name or str(norad_id)


def read_study(
    summary: str,
    waves: str,
    adjusted: str,
    roster: str,
    histories: Sequence[str],
    trajectories: Sequence[str],
    simulated: bool,
) -> StudyResults:
    summed, chained = read_netcdf(Path(summary)), read_netcdf(Path(waves))
    return StudyResults(
        simulated,
        read_roster(roster),
        [row for row in records_in(summed, "summary", Summary) if row.wave == ALL_WAVES],
        {} if simulated else thesis_improvements_percent(),
        records_in(summed, "score", Score),
        records_in(summed, "line", Line),
        records_in(summed, "point", Point),
        records_in(summed, "omission", Omission),
        records_in(chained, "estimate", Estimate),
        records_in(chained, "link", Link),
        records_in(read_netcdf(Path(adjusted)), "adjusted", Adjusted),
        StoredHistories(histories),
        {int(Path(path).stem): Path(path) for path in trajectories},
    )
