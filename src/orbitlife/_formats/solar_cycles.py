"""The shipped figures of past solar cycles, and SILSO's monthly sunspot file that they come from."""

import json
import re
from functools import cache
from pathlib import Path

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._errors import InputError
from orbitlife._files.text import read_text
from orbitlife._locations import resource
from orbitlife._sun.cycles import CYCLE_DTYPE, CycleRecord, FluxLaw
from orbitlife._time import to_mjd

CYCLES_NAME = "solar_cycles.json"


@cache
def shipped_cycles() -> CycleRecord:
    stored = json.loads(resource(CYCLES_NAME).read_text("utf-8"))
    rows = [tuple(cycle[name] for name in CYCLE_DTYPE.names or ()) for cycle in stored["cycles"]]
    return CycleRecord(np.array(rows, CYCLE_DTYPE), FluxLaw(**stored["flux_law"]))


def read_sunspots(path: str | Path) -> tuple[Floats, Floats]:
    """Return the middle of each month in SN_m_tot_V2.0, and its mean sunspot number."""
    months: list[int] = []
    sunspots: list[float] = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not line.strip():
            continue
        try:
            year, month, _, value = map(float, re.split(r"[;,\s]+", line.strip())[:4])
        except ValueError:
            raise InputError("expected a year, a month, a decimal year and a number", path, number) from None
        months.append(int(12 * (year - 1970) + month - 1))
        if value < 0 or months[-1] != months[0] + len(sunspots):
            raise InputError("a month is missing here", path, number)
        sunspots.append(value)
    return to_mjd(np.array(months, "M8[M]")) + 15, np.array(sunspots)
