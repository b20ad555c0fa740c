"""The files between a batch's jobs: a mission file for each design, and each one's chapter."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from orbitlife._assessment.inputs.mission import FailedMission, Mission
from orbitlife._assessment.inputs.reading import element_paths, read_missions
from orbitlife._elements.reader import element_files
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._files.containers import file_state
from orbitlife._forecast.inputs.options import Options

_LONGEST_STEM = 40


def write_designs(missions: Sequence[Mission | FailedMission], folder: Path, manifest: Path) -> None:
    """A design's file is named after it, so that adding or moving a row leaves the others as they were."""
    sizes = {}
    for mission in missions:
        stem = re.sub(r"[^A-Za-z0-9]+", "-", mission.name)[:_LONGEST_STEM].strip("-") or "design"
        # New sets of a craft in flight give it a new file, and so a new assessment.
        paths = [] if isinstance(mission, FailedMission) else element_paths([mission.as_written])
        key = mission.name + "".join(map(file_state, element_files(paths)))
        path = folder / f"{stem}-{hashlib.sha256(key.encode(errors='replace')).hexdigest()[:8]}.json"
        write_json(
            asdict(mission)
            if isinstance(mission, FailedMission)
            else mission.as_written | {"name": mission.name},
            path,
        )
        sizes[path.name] = path.stat().st_size
    write_json(sizes, manifest)


def read_design(path: Path, options: Options) -> Mission | FailedMission:
    stored = json.loads(path.read_text("utf-8"))
    if "reason" in stored:
        return FailedMission(**stored)
    try:
        return read_missions([path], options)[0]
    except InputError as fault:
        return FailedMission(stored["name"], fault.cause)


def write_json(content: object, path: Path) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content, indent=1, ensure_ascii=False), "utf-8", errors="replace")
