"""One orbit, flown once on the plain density model, as other propagators would."""

from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._checks import require_between
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._errors import InputError
from orbitlife._forecast.futures.one_sun import one_weather, warn_if_forecast
from orbitlife._forecast.inputs.options import Options
from orbitlife._formats.trajectory import Ephemeris
from orbitlife._propagation.flight import Body, Trajectory
from orbitlife._propagation.propagate import Method, Start, propagate
from orbitlife._time import format_date, to_mjd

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


def fly_once(start: Start, body: Body, days: float, method: Method, options: Options) -> SingleFlight:
    """Return the flight for `days`, or to 120 km, under the record and then the mean of the forecast Suns."""
    first_mjd = start_mjd(start)
    for tried_days in sorted({min(days, _FIRST_TRY_DAYS), min(days, _LONGEST_FLIGHT_DAYS)}):
        weather, forecast_from_mjd = one_weather(options, first_mjd, first_mjd + tried_days)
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
