"""A planned orbit. The class is public."""

from dataclasses import dataclass

from orbitlife._checks import require_between
from orbitlife._forecast.inputs.times import Time, as_mjd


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
