"""Numbers with units, as people type them: 550km, 350cm2, 4000g, 50kg/m2, 90%, 3y."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from orbitlife._checks import require_between, require_number
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import InputError
from orbitlife._files.cells import parse_number

_NUMBER_AND_UNIT = re.compile(r"([-+−]?[\d.,][\d.,' ]*(?:e[-+]?\d+)?) *(.*)", re.S)
_LONGEST_TEXT = 60  # longer than any number with its unit


@dataclass(frozen=True)
class Unit:
    """`factors` turn other units into this one, and `inverses` do so for the reciprocal's units."""

    example: str
    factors: Mapping[str, float]
    inverses: Mapping[str, float] = field(default_factory=dict)


def _spelled(*entries: tuple[str, float]) -> dict[str, float]:
    return {spelling: factor for spellings, factor in entries for spelling in spellings.split()}


KM = Unit("550 or 550km", {"km": 1, "m": 1e-3, "nmi": 1.852, "mi": 1.609344})
METRES = Unit("0.3 or 30cm", {"m": 1, "cm": 1e-2, "mm": 1e-3, "in": 0.0254})
M2 = Unit("0.035 or 350cm2", {"m2": 1, "sqm": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": 0.3048**2})
KG = Unit("4 or 4000g", _spelled(("kg", 1), ("g", 1e-3), ("t", 1e3), ("lb lbs", 0.45359237)))
M2_PER_KG = Unit("0.02 or 50kg/m2", {"m2/kg": 1, "cm2/kg": 1e-4, "cm2/g": 0.1}, {"kg/m2": 1, "g/cm2": 10})
DEGREES = Unit("97.6 or 97.6deg", _spelled(("deg degree degrees °", 1), ("rad", 180 / math.pi)))
SHARE = Unit("0.9 or 90%", {"%": 0.01, "percent": 0.01})
MILLINEWTONS = Unit("10 or 0.01N", _spelled(("mn", 1), ("n", 1e3), ("un μn", 1e-3)))
SFU = Unit("150 or 150sfu", {"sfu": 1})
PLAIN = Unit("2.2", {})
YEARS = Unit(
    "3, 3y or 18months",
    _spelled(
        ("y yr yrs year years a", 1),
        ("mo month months", 1 / 12),
        ("w wk week weeks", 7 / DAYS_PER_YEAR),
        ("d day days", 1 / DAYS_PER_YEAR),
    ),
)


def quantity(value: object, unit: Unit, what: str) -> float:
    """Return a number in `unit`. A bare number is in it already."""
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    text = unicodedata.normalize("NFKC", str(value)).strip().lower()
    found = _NUMBER_AND_UNIT.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
    cause = f"expected a number such as {unit.example}"
    if found:
        spelling = re.sub(r"[ ^*]", "", found[2])
        try:
            number = parse_number(found[1])
        except ValueError as error:
            cause = str(error) if "thousands" in str(error) else cause
        else:
            if not spelling or spelling in unit.factors:
                # Rounded, so that 350cm2 is shown as 0.035 again.
                return float(f"{number * unit.factors.get(spelling, 1):.14g}")
            if spelling in unit.inverses and number:
                return 1 / (number * unit.inverses[spelling])
    raise InputError(f"{what} is {str(value)[:_LONGEST_TEXT]!r}; {cause}")


def optional_quantity(value: object, unit: Unit, what: str) -> float | None:
    return None if value is None else quantity(value, unit, what)


def require_share(what: str, value: float, least: float, most: float) -> None:
    """A percentage typed without its sign is told so."""
    require_number(what, value)
    if value > most and least <= value / 100 <= most and value > 1:
        cause = f"expected {least:g} to {most:g}, so write {value:g}%, which is {value / 100:g}"
        raise InputError(f"{what} is {value:g}; {cause}")
    require_between(what, value, least, most)
