"""`assess`, for Python. The package exports it."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from orbitlife._assessment.advice import DELAYS_YEARS
from orbitlife._assessment.inputs.mission import FailedMission
from orbitlife._assessment.inputs.reading import Source, read_missions
from orbitlife._assessment.pipeline import assess_missions
from orbitlife._assessment.rows import FIELDS, assessment_rows
from orbitlife._errors import InputError
from orbitlife._files.atomic import require_writable
from orbitlife._forecast.inputs.input_warnings import warn
from orbitlife._forecast.inputs.options import FilePath, Options
from orbitlife._forecast.results.dataset import column
from orbitlife._version import __version__

_SOURCE_TYPES = (str, os.PathLike, Mapping)


def assess(
    mission: Source | Iterable[Source],
    *,
    options: Options | None = None,
    quick: bool = False,
    out: FilePath | None = None,
) -> xr.Dataset:
    """Return the disposal assessment of a mission file, a table of designs, a dictionary, or a list of them.

    The dataset has a row along `rule` for each mission and rule. `quick` leaves out the launch-date sweep and
    the solutions. With `out`, assessment.html is written in that folder.
    """
    single = isinstance(mission, _SOURCE_TYPES) or not isinstance(mission, Iterable)
    sources: list[Any] = [mission] if single else list(mission)  # type: ignore[arg-type]
    for source in sources:
        if not isinstance(source, _SOURCE_TYPES):
            raise InputError(f"the mission is {source!r:.60}; expected a path or a dictionary")
    if not isinstance(options, Options | None):
        raise InputError(f"the options are {options!r:.60}; expected an orbitlife.Options")
    require_writable(None if out is None else Path(out) / "assessment.html")
    rows, chapters = [], []
    swept: list[list[float]] = []
    for assessed in assess_missions(read_missions(sources, options), options or Options(), quick):
        own_rows = assessment_rows(assessed)
        rows += own_rows
        if note := own_rows[0]["note"]:
            warn([f"{own_rows[0]['mission']}: {note}"])
        sweep = None if isinstance(assessed, FailedMission) else assessed.sweep
        unknown = [[float("nan")] * len(DELAYS_YEARS)] * len(own_rows)
        swept += unknown if sweep is None else sweep.tolist()
        if out is not None:
            from orbitlife._assessment.page.writing import chapter

            chapters.append(chapter(assessed))
    if out is not None:
        from orbitlife._assessment.page.writing import write_page

        write_page(chapters, Path(out) / "assessment.html")
    dataset = xr.Dataset(
        {name: ("rule", column([row[name] for row in rows], kind)) for name, kind in FIELDS.items()},
        coords={"delay_years": DELAYS_YEARS},
        attrs={"orbitlife_version": __version__},
    )
    return dataset.assign(sweep_probability=(("rule", "delay_years"), swept))
