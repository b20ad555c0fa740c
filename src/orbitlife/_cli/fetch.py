"""`orbitlife fetch`: downloads into the archive."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from orbitlife._cli.output import note
from orbitlife._errors import InputError

EXAMPLE = "Example: orbitlife fetch --norad 39444 --group cubesat --since 2020-01-01 --decays --space-weather"


def fetch(
    norad: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Objects, by catalogue number; commas allowed.")
    ] = None,
    objects: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A table with a norad_id column, or a list of ids."),
    ] = None,
    group: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A CelesTrak group, such as cubesat.")
    ] = None,
    catalogue: Annotated[
        bool, typer.Option("--catalogue", help="Get every object's current set, and the SATCAT.")
    ] = False,
    since: Annotated[str | None, typer.Option(metavar="DATE", help="Histories from this day.")] = None,
    until: Annotated[str | None, typer.Option(metavar="DATE", help="Histories up to this day.")] = None,
    decays: Annotated[bool, typer.Option("--decays", help="Get re-entry dates.")] = False,
    space_weather: Annotated[bool, typer.Option("--space-weather", help="Get SW-All.csv.")] = False,
    again: Annotated[
        bool, typer.Option("--again", help="Ask anew for histories that came back empty.")
    ] = False,
    archive: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The archive. By default ORBITLIFE_ARCHIVE, or your data folder."),
    ] = None,
) -> None:
    """Download what the archive lacks: element sets, re-entry dates and space weather.

    Histories need a Space-Track account in SPACETRACK_IDENTITY and SPACETRACK_PASSWORD.
    Without one, CelesTrak gives each object's current set.
    """
    from orbitlife._download import fetch as downloads
    from orbitlife._download.settings import load_settings
    from orbitlife._elements.identifiers import parse_ids, read_ids

    ids = parse_ids(norad or []) + [norad_id for path in objects or [] for norad_id in read_ids(path)]
    if not (ids or group or catalogue or decays or space_weather):
        raise InputError(
            "say what to fetch: --norad, --objects, --group, --catalogue, --decays or --space-weather"
        )
    request = downloads.Request(
        ids,
        group or [],
        _day(since, "--since"),
        _day(until, "--until"),
        decays,
        space_weather,
        catalogue,
        again,
    )
    held = downloads.fetch(request, load_settings(archive))
    if held.set_files and catalogue:
        print(f"element sets of the catalogue: {held.archive}")
    elif held.set_files:
        count = len(held.norad_ids) - len(held.absent_ids)
        print(f"element sets of {count:,} of {len(held.norad_ids):,} object(s): {held.archive}")
    if held.satcat_file:
        print(f"SATCAT: {held.satcat_file}")
    if held.decays_file:
        print(f"re-entry dates: {held.decays_file}")
    if held.space_weather_file:
        print(f"space weather: {held.space_weather_file}")
    if not held.can_go_on or (held.absent_ids and not held.set_files):
        raise held.error()
    for failure in held.failures:
        note(f"warning: {failure}; using what the archive holds")
    if held.absent_ids:
        note(f"warning: {held.absence()}")


def _day(text: str | None, option: str) -> date | None:
    from orbitlife._time import parse_time, to_datetime64

    if text is None:
        return None
    day = to_datetime64(parse_time(text, option)).astype("M8[D]").item()
    if not isinstance(day, date) or day.year < 1957:
        raise InputError(f"{option} is {text!r}; expected a day in 1957 or later")
    return day
