"""`orbitlife elements`: what the reader makes of some files."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from orbitlife._cli.output import Column, Format, FormatOption, note, print_rows
from orbitlife._errors import InputError

if TYPE_CHECKING:
    from orbitlife._elements.sets import ElementSets

EXAMPLE = "Example: orbitlife elements history.tle downloads/ --norad 39444 --format csv"

_SET_COLUMNS = [
    Column("norad_id", "id"),
    Column("name", "name"),
    Column("designator"),
    Column("epoch", "epoch (UTC)", ".19"),
    Column("mean_motion_rev_day", "n (rev/day)", ".8f"),
    Column("eccentricity", "e", ".7f"),
    Column("inclination_deg", "i (deg)", ".4f"),
    Column("raan_deg"),
    Column("arg_perigee_deg"),
    Column("mean_anomaly_deg"),
    Column("bstar_per_earth_radius", "B*", ".4e"),
    Column("mean_motion_dot_rev_day2"),
    Column("mean_motion_ddot_rev_day3"),
    Column("element_set_number"),
    Column("revolution_number"),
]
_OBJECT_COLUMNS = [
    Column("norad_id", "id"),
    Column("name", "name"),
    Column("sets", "sets"),
    Column("first_epoch", "first (UTC)", ".19"),
    Column("last_epoch", "last (UTC)", ".19"),
]
_REJECTION_COLUMNS = [
    Column("path", "file"),
    Column("line", "line"),
    Column("norad_id", "id"),
    Column("cause", "cause"),
]
_MAX_NOTES = 100
_ROWS_AT_ONCE = 10_000


def elements(
    files: Annotated[
        list[Path],
        typer.Argument(help="Files or folders of TLE or OMM, an archive, or - for standard input."),
    ],
    norad: Annotated[list[str] | None, typer.Option(metavar="ID", help="Show only these objects.")] = None,
    summary: Annotated[bool, typer.Option("--summary", help="A row for each object, not each set.")] = False,
    rejected: Annotated[bool, typer.Option("--rejected", help="List what was not read, and why.")] = False,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Show the element sets in some files, and what was rejected and why."""
    from orbitlife._elements.identifiers import parse_ids
    from orbitlife._elements.reader import read_elements, warn_of_rejections

    if summary and rejected:
        raise InputError("give --summary or --rejected, not both")
    wanted = parse_ids(norad) if norad else None
    found = read_elements(files, wanted, raise_if_none=not rejected)
    if rejected:
        print_rows(map(vars, found.rejections), _REJECTION_COLUMNS, output_format)
        return
    warn_of_rejections(found, _MAX_NOTES)
    ids = set(found.sets["norad_id"].tolist())
    absent = ", ".join(str(norad_id) for norad_id in wanted or [] if norad_id not in ids)
    if not ids:
        raise InputError(f"the files have no sets of object {absent}" if absent else "no set could be read")
    if absent:
        note(f"warning: the files have no sets of object {absent}")
    if summary:
        print_rows(_object_rows(found), _OBJECT_COLUMNS, output_format)
    else:
        print_rows(_set_rows(found), _SET_COLUMNS, output_format)
    note(
        f"{len(found.sets) + len(found.rivals):,} set(s) of {len(ids):,} object(s) read; "
        f"{found.repeats:,} repeated or reissued; {len(found.rejections):,} rejected"
    )


def _set_rows(found: "ElementSets") -> Iterator[dict[str, object]]:
    sets = found.with_rivals()
    for start in range(0, len(sets), _ROWS_AT_ONCE):
        for index, values in enumerate(sets[start : start + _ROWS_AT_ONCE].tolist(), start):
            row = dict(zip(sets.dtype.names or (), values, strict=True))
            yield row | {
                "name": found.name_of(sets[index]) if found.set_names else found.names.get(row["norad_id"]),
                "designator": found.designators.get(row["norad_id"]),
                "epoch": f"{row['epoch'].isoformat(timespec='microseconds')}Z",
            }


def _object_rows(found: "ElementSets") -> Iterator[dict[str, object]]:
    for norad_id, history in found.histories():
        yield {
            "norad_id": norad_id,
            "name": found.names.get(norad_id),
            "sets": len(history),
            "first_epoch": f"{history['epoch'][0]}Z",
            "last_epoch": f"{history['epoch'][-1]}Z",
        }
