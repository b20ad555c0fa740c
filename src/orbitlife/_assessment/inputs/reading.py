"""Missions from files, tables and dictionaries."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from orbitlife._assessment.inputs.checking import mission_from
from orbitlife._assessment.inputs.designs import design_entry, design_rows
from orbitlife._assessment.inputs.entries import Entry, python_entry, yaml_entries
from orbitlife._assessment.inputs.mission import FailedMission, Mission
from orbitlife._errors import InputError
from orbitlife._files.tables import Row
from orbitlife._files.text import read_text
from orbitlife._forecast.inputs.options import Options

Source = str | os.PathLike[str] | Mapping[str, Any]
_TABLE_ENDINGS = {".csv", ".tsv", ".xlsx", ".xls", ".ods"}


def read_missions(sources: Iterable[Source], options: Options | None = None) -> list[Mission | FailedMission]:
    """Return every mission, each under a name of its own. A bad one is an error only if it is alone."""
    missions: list[Mission | FailedMission] = []
    faults = []
    for source in sources:
        try:
            designs = list(_designs(source))
        except InputError as fault:
            faults.append(fault)
            missions.append(FailedMission(Path(str(source)).stem, str(fault)))
            continue
        for name, entry in designs:
            try:
                missions.append(mission_from(entry(), name, options or Options()))
            except InputError as fault:
                faults.append(fault)
                missions.append(FailedMission(name, str(fault)))
    if not missions:
        raise InputError("no mission was given")
    if len(missions) == 1 and faults:
        raise faults[0]
    return _named_apart(missions)


def element_paths(sources: Iterable[Source]) -> list[Path]:
    """Return the files that the missions name, such as a craft's sets. A faulty mission names none."""
    paths = []
    for source in sources:
        with suppress(InputError, OSError):
            for _, entry in _designs(source):
                with suppress(InputError):
                    mission = entry()
                    paths += [
                        mission.at("orbit").file_named("elements"),
                        *map(mission.file_named, ("population", "flux_1cm")),
                    ]
    return list(filter(None, paths))


def _designs(source: Source) -> Iterator[tuple[str, Callable[[], Entry]]]:
    """Yield each design's name, and a function for its entry, so that one's fault is its own."""
    if isinstance(source, Mapping):
        yield str(source.get("name", "mission")), partial(python_entry, source)
        return
    path = Path(source)
    designs: list[tuple[str, Callable[[], Entry]]]
    if _TABLE_ENDINGS & {ending.lower() for ending in path.suffixes}:
        designs = [(_row_name(row), partial(design_entry, row)) for row in design_rows(path)]
    else:
        documents = yaml_entries(read_text(path), str(path))
        entries = [each for document in documents for each in document.items() if each.value is not None]
        designs = [(_entry_name(each, path), partial(replace, each)) for each in entries]
    if not designs:
        raise InputError("holds no mission", path)
    yield from designs


def _row_name(row: Row) -> str:
    return (row.line not in row.table.faults and row.text("name")) or f"line {row.line}"


def _entry_name(entry: Entry, path: Path) -> str:
    name = entry.value.get("name") if isinstance(entry.value, dict) else None
    return name.value if name is not None and isinstance(name.value, str) else path.stem


def _named_apart(missions: list[Mission | FailedMission]) -> list[Mission | FailedMission]:
    taken: dict[str, Mission | FailedMission] = {}
    for mission in missions:
        name, copy = mission.name, 1
        while name in taken:
            copy += 1
            name = f"{mission.name} ({copy})"
        taken[name] = replace(mission, name=name)
    return list(taken.values())
