"""The heights whose crossing is asked for, and the names of their fields."""

import re
from collections.abc import Iterable

from orbitlife._errors import InputError
from orbitlife._forecast.inputs.options import Options

_HIGHEST_KM = 150_000.0  # the propagator's highest apogee
_PERIGEE_ABOVE = 0.01  # the eccentricity at which a low orbit's perigee is a scale height under its mean
_FIELD = re.compile(r"crossing_([\d.]+)_km")


def checked_crossings(heights_km: Iterable[float], options: Options) -> tuple[float, ...]:
    """Return each height once, rounded as in its field's name."""
    checked = tuple(dict.fromkeys(float(f"{km:g}") for km in heights_km))
    for km in checked:
        if not options.end_altitude_km < km <= _HIGHEST_KM:
            raise InputError(
                f"a crossing is at {km:g} km; expected a height above the end altitude of "
                f"{options.end_altitude_km:g} km, and up to {_HIGHEST_KM:,.0f} km"
            )
    return checked


def crossing_height(eccentricity: float) -> str:
    """Return the name of the height that counts for an orbit which starts with this eccentricity."""
    return "perigee_km" if eccentricity > _PERIGEE_ABOVE else "altitude_km"


def crossing_field(height_km: float) -> str:
    return f"crossing_{height_km:g}_km"


def crossings_in(fields: Iterable[str]) -> list[float]:
    return [float(found[1]) for found in map(_FIELD.fullmatch, fields) if found]
