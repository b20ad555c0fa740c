"""A planned orbit. The class is public."""

import math
import re
from dataclasses import dataclass
from typing import Any, Self

from orbitlife._checks import require_between, require_number
from orbitlife._constants import (
    DAYS_PER_YEAR,
    EARTH_RADIUS_M,
    GRAVITY_RADIUS_M,
    J2,
    MU_M3_S2,
    SECONDS_PER_DAY,
)
from orbitlife._errors import InputError, blaming
from orbitlife._forecast.inputs.times import Time, as_mjd
from orbitlife._time import J2000_MJD

_RADIUS_KM = EARTH_RADIUS_M / 1e3
# The propagator's own limits are narrower, and are named when the orbit is flown.
_HEIGHTS_KM = (50.0, 160_000.0)
_MOST_ECCENTRICITY = 0.95
# A height in this range is far likelier to be a low orbit's distance from the Earth's centre.
_LOW_RADII_KM = (_RADIUS_KM + 100, _RADIUS_KM + 2000)
_MEAN_SUN_DEG = 280.4606  # the mean Sun's right ascension at J2000 (Astronomical Almanac)
_MEAN_SUN_DEG_DAY = 360 * 1.00002136 / DAYS_PER_YEAR  # one turn in a tropical year
_CLOCK = re.compile(r"(\d\d?)(?:[:h]?(\d\d)(?::(\d\d))?|(?P<fraction>\.\d+))? ?(?P<suffix>am|pm|h)?", re.A)
_HALF_DAY_HOURS = {"am": 0, "pm": 12}


class _Implied(float):
    """An angle that the user did not give. It is worked out afresh when the orbit is copied with changes."""


@dataclass(frozen=True, kw_only=True)
class Orbit:
    """A planned orbit, in mean elements. The altitude is the semi-major axis less the equatorial radius.

    `ltan`, the mean local time of the ascending node as "10:30", takes the place of `raan_deg`. With it
    and no inclination, the orbit is sun-synchronous.
    """

    altitude_km: float
    inclination_deg: float = _Implied(math.nan)
    epoch: Time
    eccentricity: float = 0.0
    raan_deg: float = _Implied(0.0)
    arg_perigee_deg: float = 0.0
    ltan: str | float | None = None

    def __post_init__(self) -> None:
        _require_height("altitude", self.altitude_km)
        require_between("the eccentricity", self.eccentricity, 0, _MOST_ECCENTRICITY, key="eccentricity")
        if self.eccentricity < 0.1 and _LOW_RADII_KM[0] < self.altitude_km < _LOW_RADII_KM[1]:
            raise InputError(
                f"the altitude is {self.altitude_km:g} km, outside the limits; if that is the distance from "
                f"the Earth's centre, the altitude is {self.altitude_km - _RADIUS_KM:.1f} km",
                key="altitude_km",
            )
        with blaming("epoch"):
            epoch_mjd = as_mjd(self.epoch, "the epoch")
        if self.ltan is not None:
            if not isinstance(self.raan_deg, _Implied):
                raise InputError("give the node's local time or its right ascension, not both", key="ltan")
            with blaming("ltan"):
                raan_deg = _mean_sun_deg(epoch_mjd) + 15 * (clock_hours(self.ltan) - 12)
            object.__setattr__(self, "raan_deg", _Implied(raan_deg % 360))
            if isinstance(self.inclination_deg, _Implied):
                object.__setattr__(self, "inclination_deg", _Implied(self._sun_synchronous_deg()))
        elif isinstance(self.inclination_deg, _Implied) and math.isnan(self.inclination_deg):
            raise InputError("give the inclination, or the node's local time for a sun-synchronous orbit")
        require_between("the inclination", self.inclination_deg, 0, 180, "degrees", key="inclination_deg")
        require_between("the RAAN", self.raan_deg, -360, 360, "degrees", key="raan_deg")
        require_between(
            "the argument of perigee", self.arg_perigee_deg, -360, 360, "degrees", key="arg_perigee_deg"
        )

    @classmethod
    def between(cls, perigee_km: float, apogee_km: float, **others: Any) -> Self:
        """Return the orbit with these heights above the equatorial radius, and the `others` of its fields."""
        _require_height("perigee", perigee_km)
        _require_height("apogee", apogee_km)
        if perigee_km > apogee_km:
            cause = f"the perigee, {perigee_km:g} km, is above the apogee, {apogee_km:g} km"
            raise InputError(cause, key="perigee_km")
        eccentricity = (apogee_km - perigee_km) / (apogee_km + perigee_km + 2 * _RADIUS_KM)
        return cls(altitude_km=(perigee_km + apogee_km) / 2, eccentricity=eccentricity, **others)

    @property
    def perigee_km(self) -> float:
        return self.altitude_km - self.eccentricity * (_RADIUS_KM + self.altitude_km)

    @property
    def apogee_km(self) -> float:
        return self.altitude_km + self.eccentricity * (_RADIUS_KM + self.altitude_km)

    def _sun_synchronous_deg(self) -> float:
        """Return the inclination at which J2 turns the node once a year."""
        sma_m = EARTH_RADIUS_M + self.altitude_km * 1e3
        semilatus_m = sma_m * (1 - self.eccentricity**2)
        fastest_rad_s = 1.5 * J2 * (GRAVITY_RADIUS_M / semilatus_m) ** 2 * math.sqrt(MU_M3_S2 / sma_m**3)
        cosine = -math.radians(_MEAN_SUN_DEG_DAY) / SECONDS_PER_DAY / fastest_rad_s
        if cosine < -1:
            raise InputError("no orbit of that size is sun-synchronous; give the inclination")
        return math.degrees(math.acos(cosine))


def orbit_from(**given: Any) -> Orbit:
    """Return the orbit for `Orbit`'s fields, or with `perigee_km` and `apogee_km`. None means not given."""
    given = {key: value for key, value in given.items() if value is not None}
    if "epoch" not in given:
        raise InputError("a planned orbit needs its epoch, such as 2027-06-01 or today")
    apsides = {"perigee_km", "apogee_km"} & set(given)
    if not apsides and "altitude_km" in given:
        return Orbit(**given)
    if len(apsides) < 2 or {"altitude_km", "eccentricity"} & set(given):
        raise InputError("give the altitude, with an eccentricity if any, or else both perigee and apogee")
    return Orbit.between(**given)


def node_source(orbit: Orbit) -> str:
    """Return `ltan`, `raan`, or `default` if the node was not given."""
    if orbit.ltan is not None:
        return "ltan"
    return "default" if isinstance(orbit.raan_deg, _Implied) else "raan"


def is_made_sun_synchronous(orbit: Orbit) -> bool:
    return orbit.ltan is not None and isinstance(orbit.inclination_deg, _Implied)


def node_local_time(raan_deg: float, mjd: float) -> str:
    """Return the mean local time of the ascending node, as HH:MM."""
    minutes = round(4 * (raan_deg - _mean_sun_deg(mjd) + 180)) % (24 * 60)
    return f"{minutes // 60:02}:{minutes % 60:02}"


def clock_hours(ltan: str | float) -> float:
    """Return the hours of a local time such as 10:30, 1030, 10.5 or 6pm."""
    text = str(ltan).strip().lower()
    found = _CLOCK.fullmatch(text)
    if found:
        hours, minutes, seconds, fraction = (float(part or 0) for part in found.groups()[:4])
        if len(found["fraction"] or "") == len(".30") and 0 < fraction < 0.6 and fraction != 0.25:
            raise InputError(
                f"the node's local time is {text!r}, which could be hours or a clock; write it as HH:MM"
            )
        if found["suffix"] in _HALF_DAY_HOURS:
            hours = hours % 12 + _HALF_DAY_HOURS[found["suffix"]] if hours <= 12 else math.inf
        total = hours + minutes / 60 + seconds / 3600 + fraction
        if total <= 24 and max(minutes, seconds) < 60:
            return total
    raise InputError(f"the node's local time is {text[:40]!r}; expected HH:MM, such as 10:30")


def _mean_sun_deg(mjd: float) -> float:
    return _MEAN_SUN_DEG + _MEAN_SUN_DEG_DAY * (mjd - J2000_MJD)


def _require_height(name: str, height_km: float) -> None:
    what, key = f"the {name}", f"{name}_km"
    require_number(what, height_km)
    if height_km > _HEIGHTS_KM[1] and math.isfinite(height_km):
        cause = f"{what} is {height_km:g} km; if that is in metres, write {height_km / 1e3:g}km"
        raise InputError(cause, key=key)
    require_between(what, height_km, *_HEIGHTS_KM, "km", key=key)
