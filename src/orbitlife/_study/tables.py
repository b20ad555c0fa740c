"""The study's results as tables for people."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from orbitlife._elements.sets import Rejection
from orbitlife._files.tables import read_table, write_csv
from orbitlife._locations import resource
from orbitlife._study.matches import Encounter
from orbitlife._study.roster import Member, Omission
from orbitlife._study.scores import ALL_WAVES, Summary
from orbitlife._study.waves import Estimate, Link, links_by_child
from orbitlife._time import format_time

if TYPE_CHECKING:
    from orbitlife._study.adjustment import Adjusted

_log = logging.getLogger(__name__)


def write_records(
    kind: Any, records: Sequence[Any], path: Path, members: Mapping[int, Member] | None = None
) -> None:
    """A column for each field of the dataclass `kind`, with times as dates and, with `members`, names."""
    columns = []
    for field in fields(kind):
        columns.append(field.name.removesuffix("_mjd"))
        if members and field.name == "norad_id":
            columns.append("name")
    write_csv(path, columns, (_row(record, members or {}) for record in records))


def write_links(links: Sequence[Link], path: Path) -> None:
    """Who handed β to whom comes first, and then where."""
    group, *where = (field.name for field in fields(Encounter))
    own = [field.name for field in fields(Link) if field.name not in (group, *where)]
    columns = [name.removesuffix("_mjd") for name in (group, *own, *where)]
    write_csv(path, columns, (_row(link, {}) for link in links))


def write_rejections(rejections: Sequence[Rejection], path: Path) -> None:
    write_records(Rejection, rejections, path)
    if rejections:
        _log.warning("%d parts of the input could not be read; %s lists them", len(rejections), path)


def parent_lists(links: Sequence[Link]) -> dict[tuple[str, int], str]:
    """Return the parents' numbers as text, by group and child."""
    return {key: " ".join(str(link.parent_id) for link in own) for key, own in links_by_child(links).items()}


def write_betas(
    estimates: Sequence[Estimate],
    links: Sequence[Link],
    adjusted: Sequence["Adjusted"],
    members: Mapping[int, Member],
    path: Path,
) -> None:
    parents = parent_lists(links)
    rows = {}
    for estimate in estimates:
        key = estimate.group, estimate.norad_id
        rows[key] = _row(estimate, members) | {"parents": parents.get(key, "")}
    adjusted_columns: dict[str, float] = {}
    for value in adjusted:
        cells = {f"{value.scenario}_beta_m2_kg": value.beta_m2_kg, f"{value.scenario}_cd": value.cd}
        rows[value.group, value.norad_id] |= cells
        adjusted_columns |= cells
    columns = ["group", "norad_id", "name", "wave", "source", "beta_m2_kg", "parents"]
    write_csv(path, [*columns, "uncorrected_beta_m2_kg", "relative_error", *adjusted_columns], rows.values())


def write_summary(summaries: Sequence[Summary], path: Path, beside_thesis: bool) -> None:
    """The rows over all waves. Groups named like the thesis's get its figures in the last column."""
    thesis = thesis_improvements_percent() if beside_thesis else {}
    columns = [field.name for field in fields(Summary) if field.name != "wave"]
    rows = (
        asdict(row) | {"thesis_improvement_percent": thesis.get((row.group, row.scenario))}
        for row in summaries
        if row.wave == ALL_WAVES
    )
    write_csv(path, [*columns, "thesis_improvement_percent"], rows)


def write_left_out(
    omissions: Sequence[Omission], summaries: Sequence[Summary], members: Mapping[int, Member], path: Path
) -> None:
    write_records(Omission, omissions, path, members)
    if empty := [row.group for row in summaries if row.scenario == "baseline" and not row.objects]:
        _log.warning("no satellite could be scored in %s; %s gives the reasons", ", ".join(empty), path)


def thesis_improvements_percent() -> dict[tuple[str, str], float | None]:
    """Return the thesis's figures, by group and scenario."""
    columns = {"estimated": "estimated", "langmuir_thesis": "langmuir", "constant_alpha": "constant_alpha"}
    table = read_table(resource("thesis_improvements.csv"), ["group", *columns.values()])
    return {(row.text("group"), key): row.number(column) for row in table for key, column in columns.items()}


def _row(record: Any, members: Mapping[int, Member]) -> dict[str, Any]:
    row = dict(vars(record))
    for name in [name for name in row if name.endswith("_mjd")]:
        row[name.removesuffix("_mjd")] = format_time(row[name]) if row[name] > 0 else None
    if row.get("norad_id") in members:
        row["name"] = members[row["norad_id"]].name
    return row
