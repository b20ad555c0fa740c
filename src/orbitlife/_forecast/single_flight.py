"""One orbit, flown once on the plain density model, as other propagators would."""

import logging
from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._checks import require_between
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.sources import given_calibration, known_weather
from orbitlife._forecast.inputs.options import Options, constant_indices, option_mjd
from orbitlife._formats.trajectory import Ephemeris
from orbitlife._propagation.density_table.axes import ap_at
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.flight import Body, Trajectory
from orbitlife._propagation.propagate import Method, Start, propagate
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)

_MARGIN_DAYS = 45  # flights look a little past their end, and the mean flux 40 days
# Close enough for a reader to interpolate a low orbit to centimetres.
OEM_STEP_SECONDS = 60.0
_MOST_SAMPLES = 2_000_000
# However many days are asked for, weather is made only this far.
_LONGEST_FLIGHT_DAYS = 500 * DAYS_PER_YEAR
# Most flights end sooner, and weather for centuries takes seconds to make.
_FIRST_TRY_DAYS = 30 * DAYS_PER_YEAR


@dataclass(frozen=True)
class SingleFlight:
    """`forecast_from_mjd` is where it leaves the recorded weather, and None if it does not."""

    trajectory: Trajectory
    forecast_from_mjd: float | None


def start_mjd(start: Start) -> float:
    return float(to_mjd(start["epoch"]) if isinstance(start, np.void) else start.mjd)


def single_environment(options: Options) -> Environment:
    """Return all that is known, unless the options name an as-of date."""
    weather = known_weather(options.space_weather)
    as_of_mjd = option_mjd(options, "as_of") or np.inf
    return Environment(weather, given_calibration(options), as_of_mjd, replace(options, members=1))


def one_weather(environment: Environment, first_mjd: float, end_mjd: float) -> tuple[SpaceWeather, float]:
    """Return weather that covers a span, and the time from which it is the mean Sun's: infinite if never."""
    weather, options = environment.weather, environment.options
    if options.weather == "constant":
        span = first_mjd - _MARGIN_DAYS, end_mjd + _MARGIN_DAYS
        return SpaceWeather.constant(*constant_indices(options), *span), np.inf
    weather.require(first_mjd, weather.first_mjd)
    if end_mjd <= weather.end_mjd:
        return weather, np.inf
    days = day_columns(environment.sun.mean_days(weather.end_mjd, int(end_mjd) + _MARGIN_DAYS + 1))
    # A row holds the flux of the day before.
    flux_sfu, ap = (
        days.flux_sfu[1:],
        np.repeat(ap_at(days.heating[:-1])[:, None], weather.ap.shape[1], axis=1),
    )
    longer = SpaceWeather(
        weather.first_mjd, np.append(weather.f107_sfu, flux_sfu), np.vstack([weather.ap, ap])
    )
    return longer, weather.end_mjd


def warn_if_forecast(forecast_from_mjd: float, end_mjd: float) -> None:
    if end_mjd > forecast_from_mjd:
        _log.warning(
            "the recorded space weather ends on %s; after that this is the mean of the forecast Suns, with "
            "no storms and no interval",
            format_date(forecast_from_mjd - 1),
        )


def fly_once(start: Start, body: Body, days: float, method: Method, options: Options) -> SingleFlight:
    """Return the flight for `days`, or to 120 km, under the record and then the mean of the forecast Suns."""
    first_mjd, environment = start_mjd(start), single_environment(options)
    for tried_days in sorted({min(days, _FIRST_TRY_DAYS), min(days, _LONGEST_FLIGHT_DAYS)}):
        weather, forecast_from_mjd = one_weather(environment, first_mjd, first_mjd + tried_days)
        atmosphere = Atmosphere(replace(weather, keep_flares=True), options.density_model)
        trajectory = propagate(start, body, atmosphere, tried_days, method)
        if trajectory.reentry_mjd is not None or tried_days == days:
            last_mjd = float(trajectory.mjd[-1])
            atmosphere.weather.warn_of_flares(first_mjd, last_mjd)
            warn_if_forecast(forecast_from_mjd, last_mjd)
            return SingleFlight(trajectory, forecast_from_mjd if last_mjd > forecast_from_mjd else None)
    raise InputError(
        f"it is still in orbit after {_LONGEST_FLIGHT_DAYS:,.0f} days, which is the longest flight"
    )


def sample_times(first_mjd: float, last_mjd: float, step_seconds: float) -> Floats:
    """Return even steps from the first time, and the last."""
    require_between("the step", step_seconds, 0.1, 1e9, "s")
    steps = int(np.ceil((last_mjd - first_mjd) * SECONDS_PER_DAY / step_seconds - 1e-4))
    if steps > _MOST_SAMPLES:
        raise InputError(
            f"that is {steps:,} points, above the limit of {_MOST_SAMPLES:,}; give a longer step"
        )
    return np.append(first_mjd + np.arange(steps) * (step_seconds / SECONDS_PER_DAY), last_mjd)


def ephemeris(
    flight: SingleFlight, method: str, step_seconds: float, name: str = "", designator: str = ""
) -> Ephemeris:
    track = flight.trajectory
    mjd = sample_times(float(track.mjd[0]), float(track.mjd[-1]), step_seconds)
    comment = "Cowell's method" if method == "cowell" else "Averaged method: the place along the orbit drifts"
    if flight.forecast_from_mjd is not None:
        comment += f". Space weather is forecast from {format_date(flight.forecast_from_mjd)}"
    return Ephemeris(mjd, track.states_at(mjd), comment, name, designator)
