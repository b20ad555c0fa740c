"""Simulated histories of single objects, for the tests of cleaning, fitting and forecasting."""

from dataclasses import replace
from functools import cache

import numpy as np

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._elements.tle_writer import format_tle
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date

START_MJD = 56700.0  # 2014-02-12


@cache
def atmosphere():
    return Atmosphere(read_space_weather())


@cache
def inputs():
    return tracks.observed_inputs(atmosphere())


def history(
    days=200,
    altitude_km=450,
    beta=0.02,
    interval_days=1.0,
    burns=None,
    eccentricity=0.001,
    norad_id=70001,
    noise_m=3,
    thrust=None,
):
    """Sets until `days` or the re-entry, and the re-entry's MJD.

    `beta` may be a function of the day. `thrust` gives the metres a day that an engine adds, from the day
    and the metres lost since the start.
    """
    random, burns = np.random.default_rng(norad_id), dict(burns or {})
    orbit = tracks.packed(MeanElements(START_MJD, EARTH_RADIUS_M + altitude_km * 1e3, eccentricity, 1.2, 0.5))
    rows, reentry_mjd = [], None
    while reentry_mjd is None and (day := orbit[0] - START_MJD) < days:
        for due in [each for each in burns if each <= day]:
            orbit[1] += burns.pop(due) * 1e3
        rows.append(orbit.copy())
        now = beta(day) if callable(beta) else beta
        track, fell = tracks.fly_track(
            inputs(), orbit, now, 0.55 * now, orbit[0] + interval_days * random.uniform(0.7, 1.3), 0.5
        )
        orbit, reentry_mjd = track[-1].copy(), track[-1, 0] if fell else None
        if thrust is not None:
            orbit[1] += thrust(day, rows[0][1] - orbit[1]) * (orbit[0] - rows[-1][0])
    true = tracks.unpacked(np.array(rows))
    return replace(true, sma_m=true.sma_m + random.normal(0, noise_m, len(rows))).to_sets(
        norad_id
    ), reentry_mjd


def holding(until_day=np.inf):
    """A `thrust` that wins back what was lost, by burns that miss by 30 m or so."""
    random = np.random.default_rng(1)
    return lambda day, lost_m: (lost_m + random.normal(0, 30)) * (day < until_day)


def shifted(sets, rows, km):
    """A copy with some sets moved up by `km`."""
    moved = sets.copy()
    moved["mean_motion_rev_day"][rows] *= 1 - 1.5 * km / 6800
    return moved


def saved(path, *histories):
    path.write_text("".join(map(format_tle, histories)))
    return path


def saved_weather(path, weather):
    header = "DATE," + ",".join(f"AP{slot}" for slot in range(1, 9)) + ",F10.7_OBS,F10.7_DATA_TYPE\n"
    rows = [
        ",".join(
            [
                format_date(weather.first_mjd + day),
                *map("{:.0f}".format, weather.ap[day]),
                f"{flux:.1f},OBS\n",
            ]
        )
        for day, flux in enumerate(weather.f107_sfu)
    ]
    path.write_text(header + "".join(rows))
    return path
