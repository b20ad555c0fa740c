"""What a user asks for, checked. These classes are public."""

from dataclasses import dataclass
from datetime import date, datetime, time
from os import PathLike
from typing import Literal

from orbitlife._checks import require_between
from orbitlife._errors import InputError
from orbitlife._time import datetime_to_mjd, parse_time

Time = str | date | datetime
FilePath = str | PathLike[str]

# Side lengths in m. A convex body that tumbles shows a quarter of its surface on average.
_CUBESAT_SIDES_M = {
    "1U": (0.1, 0.1, 0.1135),
    "1.5U": (0.1, 0.1, 0.1702),
    "2U": (0.1, 0.1, 0.227),
    "3U": (0.1, 0.1, 0.3405),
    "6U": (0.1, 0.2263, 0.366),
    "12U": (0.2263, 0.2263, 0.366),
}
_CUBESAT_UNIT_MASS_KG = 4 / 3
DEFAULT_CD = 2.2


@dataclass(frozen=True, kw_only=True)
class Orbit:
    """A planned orbit, in mean elements. The altitude is the semi-major axis less the equatorial radius."""

    altitude_km: float
    inclination_deg: float
    epoch: Time
    eccentricity: float = 0.0
    raan_deg: float = 0.0
    arg_perigee_deg: float = 0.0

    def __post_init__(self) -> None:
        require_between("the altitude", self.altitude_km, 120, 6000, "km")
        require_between("the inclination", self.inclination_deg, 0, 180, "degrees")
        require_between("the eccentricity", self.eccentricity, 0, 0.3)
        require_between("the RAAN", self.raan_deg, -360, 360, "degrees")
        require_between("the argument of perigee", self.arg_perigee_deg, -360, 360, "degrees")
        as_mjd(self.epoch, "the epoch")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to forecast. docs/forecast.md explains each field."""

    weather: Literal["forecast", "observed", "constant"] = "forecast"
    f107_sfu: float | None = None
    ap: float | None = None
    space_weather: FilePath | None = None
    calibration: FilePath | None = None
    as_of: Time | None = None
    end_of_mission: Time | None = None
    members: int | None = None
    seed: int = 0
    horizon_years: float = 200.0
    density_model: Literal["nrlmsise00", "msis21"] = "nrlmsise00"

    def __post_init__(self) -> None:
        _require_one_of("the weather", self.weather, ("forecast", "observed", "constant"))
        _require_one_of("the density model", self.density_model, ("nrlmsise00", "msis21"))
        if self.weather != "constant" and (self.f107_sfu is not None or self.ap is not None):
            raise InputError("F10.7 and Ap are for constant weather; choose that, or leave them out")
        if self.f107_sfu is not None:
            require_between("F10.7", self.f107_sfu, 60, 320, "sfu")
        if self.ap is not None:
            require_between("Ap", self.ap, 0, 300)
        if self.members is not None:
            require_between("the number of members", self.members, 1, 100_000)
        require_between("the seed", self.seed, 0, 2**32)
        require_between("the horizon", self.horizon_years, 0.01, 500, "years")
        for what, moment in (("the as-of date", self.as_of), ("the end of the mission", self.end_of_mission)):
            if moment is not None:
                as_mjd(moment, what)


def ballistic_coefficient(
    *,
    mass_kg: float | None = None,
    area_m2: float | None = None,
    shape: str | None = None,
    cd: float = DEFAULT_CD,
) -> float:
    """β = C_D·A/m in m²/kg, from a mean cross-section or from a tumbling CubeSat's shape, such as "3U".

    A shape with no mass weighs 1.33 kg a unit.
    """
    if (area_m2 is None) == (shape is None):
        raise InputError("give an area or a shape with the mass, but not both")
    if shape is not None:
        _require_one_of("the shape", shape.upper(), tuple(_CUBESAT_SIDES_M))
        x, y, z = _CUBESAT_SIDES_M[shape.upper()]
        area_m2 = (x * y + y * z + z * x) / 2
        mass_kg = _CUBESAT_UNIT_MASS_KG * float(shape[:-1]) if mass_kg is None else mass_kg
    if mass_kg is None or area_m2 is None:
        raise InputError("give the mass with the area")
    require_between("the mass", mass_kg, 1e-6, 1e7, "kg")
    require_between("the area", area_m2, 1e-8, 1e6, "m²")
    require_between("C_D", cd, 0.1, 20)
    return cd * area_m2 / mass_kg


def as_mjd(moment: Time, what: str) -> float:
    if isinstance(moment, date):
        mjd = datetime_to_mjd(moment if isinstance(moment, datetime) else datetime.combine(moment, time()))
    else:
        mjd = parse_time(str(moment), what)
    if not parse_time("1957-10-04") <= mjd <= parse_time("2200-01-01"):
        raise InputError(f"{what} is {moment}; expected a time from 1957-10-04 to 2200")
    return mjd


def _require_one_of(what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{what} is {value!r}; expected one of {', '.join(choices)}")
