"""The options that `predict` and `assess` share. Numbers arrive as text, since they may carry units."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orbitlife._cli.options import ModelName, WeatherName
from orbitlife._cli.output import note

if TYPE_CHECKING:
    from orbitlife._forecast.inputs.options import Options

FUTURE = "The future"


class CorrectionName(StrEnum):
    CLIMATOLOGY = "climatology"
    NONE = "none"


def option(panel: str, metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


Weather = Annotated[
    WeatherName, option(FUTURE, "forecast|observed|constant", "Observed gives a reconstruction.")
]
F107 = Annotated[str | None, option(FUTURE, "SFU", "For constant weather; by default 150.")]
Ap = Annotated[float | None, option(FUTURE, "N", "For constant weather; by default 15.")]
AsOf = Annotated[
    str | None, option(FUTURE, "TIME", "Use nothing later. By default the last set or the epoch.")
]
Seed = Annotated[int, option(FUTURE, "N", "The same seed gives the same result.")]
Horizon = Annotated[str, option(FUTURE, "YEARS", "How far to look.")]
EndAltitude = Annotated[str | None, option(FUTURE, "KM", "Where a flight ends; by default 80.")]
Correction = Annotated[
    CorrectionName | None,
    option(FUTURE, "climatology|none", "Correct the model's known bias (the default), or use it plain."),
]
BetaSd = Annotated[str | None, option("Spacecraft", "SHARE", "The spread of a given β, such as 0.1 or 10%.")]
SpaceWeatherFiles = Annotated[
    list[Path] | None,
    option(FUTURE, "FILE", "CelesTrak's SW-All, or another file of indices. It may be repeated."),
]


def forecast_options(
    *,
    weather: WeatherName,
    f107: str | None,
    ap: float | None,
    as_of: str | None,
    horizon: str,
    end_altitude: str | None,
    density_correction: CorrectionName | None,
    density_model: ModelName,
    beta_sd: str | None,
    space_weather: list[Path] | None,
    **others: Any,
) -> "Options":
    """Return the options as typed, checked. `others` are further fields of `Options`."""
    from orbitlife._forecast.inputs import units
    from orbitlife._forecast.inputs.options import Options
    from orbitlife._forecast.inputs.units import require_share
    from orbitlife._time import format_time, now_mjd

    if density_correction is not None:
        others["density_correction"] = density_correction.value
    if end_altitude is not None:
        others["end_altitude_km"] = units.quantity(end_altitude, units.KM, "--end-altitude")
    if beta_sd is not None:
        others["beta_sd"] = units.quantity(beta_sd, units.SHARE, "--beta-sd")
        require_share("--beta-sd", others["beta_sd"], 0, 2)
    if as_of is not None and as_of.strip().lower() in ("today", "now"):
        # Today's sets count as known.
        as_of = format_time(now_mjd())
    options = Options(
        weather=weather.value,
        f107_sfu=units.optional_quantity(f107, units.SFU, "--f107"),
        ap=ap,
        as_of=as_of,
        horizon_years=units.quantity(horizon, units.YEARS, "--horizon"),
        density_model=density_model.value,
        space_weather=space_weather or None,
        **others,
    )
    if weather is WeatherName.CONSTANT and density_correction is CorrectionName.CLIMATOLOGY:
        note("warning: --density-correction is not used: constant weather flies through the plain model")
    return options
