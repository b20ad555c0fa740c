"""How to forecast. The class is public."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Literal

from orbitlife._checks import require_between, require_one_of
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.times import Time, as_mjd

FilePath = str | PathLike[str]
DEFAULT_F107_SFU, DEFAULT_AP = 150.0, 15.0


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to forecast. docs/forecast.md explains each field."""

    weather: Literal["forecast", "observed", "constant"] = "forecast"
    f107_sfu: float | None = None
    ap: float | None = None
    space_weather: FilePath | Sequence[FilePath] | None = None
    calibration: FilePath | None = None
    as_of: Time | None = None
    end_of_mission: Time | None = None
    members: int | None = None
    seed: int = 0
    horizon_years: float = 200.0
    density_model: Literal["nrlmsise00", "msis21"] = "nrlmsise00"
    density_correction: Literal["climatology", "none"] = "climatology"
    beta_sd: float | None = None
    end_altitude_km: float = 80.0

    def __post_init__(self) -> None:
        files = self.space_weather if isinstance(self.space_weather, list | tuple) else [self.space_weather]
        for path in (*files, self.calibration):
            if not isinstance(path, str | PathLike | None):
                raise InputError(f"space weather and a calibration are paths, not a {type(path).__name__}")
        require_one_of("the weather", self.weather, ("forecast", "observed", "constant"))
        require_one_of("the density model", self.density_model, ("nrlmsise00", "msis21"))
        require_one_of("the density correction", self.density_correction, ("climatology", "none"))
        require_between("the end altitude", self.end_altitude_km, 60, 200, "km")
        if self.beta_sd is not None:
            require_between("the spread of β, as a share of it,", self.beta_sd, 0, 2)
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
