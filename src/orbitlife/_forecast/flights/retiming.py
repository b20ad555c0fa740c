"""An ensemble for the price of three flights.

An orbit comes down by nearly the same path whatever the air; only the pace differs. So a pilot flight under
the mean Sun gives the path, and each member follows it at the pace of its own β and air. A faster and a
slower pilot measure what else depends on the pace, such as the local times that the plane passes through.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats, Integers
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._forecast.environment.exposure import Exposure, Path, Schedule
from orbitlife._forecast.flights.falls import Fall
from orbitlife._forecast.flights.last_days import LAST_DAYS
from orbitlife._forecast.flights.lifetimes import Heights
from orbitlife._kernels import kernel
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.averaged.rates import drag_altitude_km, rough_scale_height_m
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.oblateness import secular_rates_rad_s

POINTS = 64  # of a path
ROUND_SWING_KM = 20.0  # with a smaller a·e, the perigee and its place hardly matter
_MOST_ECCENTRICITY = 0.15
_SLOWEST_APSIDES_DAYS = 10 * DAYS_PER_YEAR  # for one turn: within about 0.5° of the critical inclination
_OTHER_PACE = 2.2  # the factor on β of the other pilots: about the members' 5 and 95 % points
# A pilot that is still up after its days at the true pace is hurried: its β doubles again and again. By then
# its plane has passed through all local times, unless it nearly keeps step with the Sun.
_TRUE_PACE_DAYS = 10 * DAYS_PER_YEAR
_TRUE_PACE_DAYS_IF_SUN_SYNCHRONOUS = 50 * DAYS_PER_YEAR
_SLOWEST_PLANE_DAYS = 4 * DAYS_PER_YEAR  # for one turn against the Sun
_DOUBLING_DAYS = 2 * DAYS_PER_YEAR
_HURRY = 2.0 ** np.arange(1, 28)
_MOST_LN_DISAGREEMENT = 0.2  # pilots whose exposures differ by more take different paths
_LEAST_BINS = 3  # a briefer life depends on days that the bins of `Exposure` blur


class _Pilot(NamedTuple):
    """A flight to the re-entry, with the exposure up to each step and the level of the air before it."""

    track: Floats
    exposure: Floats
    level: Floats

    @property
    def days(self) -> float:
        return float(self.track[-1, 0] - self.track[0, 0])


def is_retimable(orbit: MeanElements) -> bool:
    """Return whether the orbit's path is the same at any pace.

    It is not where the Sun and the Moon move the perigee, nor near the critical inclination, where the
    apsides turn so slowly that the perigee rises and sinks over decades.
    """
    if orbit.sma_m * orbit.eccentricity < 1e3 * ROUND_SWING_KM:
        return True
    _, perigee_rad_s, _ = secular_rates_rad_s(orbit.sma_m, orbit.eccentricity, np.cos(orbit.inclination_rad))
    turns = abs(perigee_rad_s) * SECONDS_PER_DAY * _SLOWEST_APSIDES_DAYS / (2 * np.pi)
    return bool(orbit.eccentricity < _MOST_ECCENTRICITY and turns > 1)


def retimed(
    fall: Fall, members: Integers, orbits: Floats, factors: Floats, *, keep_tracks: bool
) -> tuple[Floats, Heights | None] | None:
    """Return the re-entries and heights of members that start close to the fall's own orbit.

    Return None where retiming would not be accurate.
    """
    environment, start_mjd = fall.environment, orbits[:, 0].copy()
    exposure = environment.exposure(anchored=fall.anchored)
    if (pilot := _pilot(fall, exposure, 1.0)) is None:
        return None
    # The hour of an object that is long down matters to nobody.
    brief = pilot.days < _LEAST_BINS * exposure.bin_days(fall.orbit[0])
    past = (
        environment.options.weather == "forecast" and pilot.track[-1, 0] < environment.as_of_mjd - LAST_DAYS
    )
    long_down = brief and past
    if brief and not past:
        return None
    path, points = _path(pilot)
    factors = factors * np.exp(-_ln_longer_life(orbits, fall.orbit))
    if pilot.days < (true_days := _true_pace_days(fall)):
        pilots = [_pilot(fall, exposure, _OTHER_PACE), pilot]
        if _OTHER_PACE * pilot.days < true_days:
            pilots.append(_pilot(fall, exposure, 1 / _OTHER_PACE))
        if None in pilots:
            return None
        days, needed = np.transpose(sorted((each.days, each.exposure[-1]) for each in pilots if each))
        ln_needed = np.log(needed / pilot.exposure[-1])
        if np.abs(ln_needed).max() > _MOST_LN_DISAGREEMENT and not long_down:
            return None
        passed_mjd, _ = exposure.follow(
            path, fall.schedule, members, factors, start_mjd, start_mjd.max() + days[-1]
        )
        ln_days = np.log(passed_mjd[:, -1] - start_mjd + 1e-9)
        factors = factors * np.exp(-np.interp(ln_days, np.log(days), ln_needed))
    passed_mjd, end = exposure.follow(path, fall.schedule, members, factors, start_mjd, fall.end_mjd)
    if not keep_tracks:
        return passed_mjd[:, -1], None
    reached, own, pilots_own = (
        np.minimum(path.exposure, end[:, None]),
        orbit_columns(orbits),
        orbit_columns(fall.orbit),
    )
    # A member's own start fades into the path.
    left = 1 - reached / path.exposure[-1]
    altitude_km = (
        np.interp(reached, path.exposure, points[0])
        + left * (own.altitude_km - pilots_own.altitude_km)[:, None]
    )
    perigee_km = (
        np.interp(reached, path.exposure, points[1])
        + left * (own.perigee_km - pilots_own.perigee_km)[:, None]
    )
    return passed_mjd[:, -1], Heights(np.minimum(passed_mjd, fall.end_mjd), altitude_km, perigee_km)


def _ln_longer_life(orbits: Floats, near: Floats) -> Floats:
    """Return how much longer orbits last than one near them, to first order in King-Hele's (1987) theory."""
    own, other = orbit_columns(orbits), orbit_columns(near)
    scale_km = rough_scale_height_m(1e3 * other.perigee_km) / 1e3
    z, other_z = ((each.altitude_km - each.perigee_km) / scale_km for each in (own, other))
    bessel_ratio = other_z / (1.5 + math.hypot(other_z, 2.5))  # I₂ / I₁, by Amos (1974)
    return (own.perigee_km - other.perigee_km) / scale_km + (1 - bessel_ratio) * (z - other_z)


def _true_pace_days(fall: Fall) -> float:
    orbit = orbit_columns(fall.orbit)
    node_rad_s, _, _ = secular_rates_rad_s(orbit.sma_m, orbit.eccentricity, orbit.normal[2])
    turns = abs(node_rad_s * SECONDS_PER_DAY / (2 * np.pi) - 1 / DAYS_PER_YEAR) * _SLOWEST_PLANE_DAYS
    last_phase_days = fall.schedule.until_days[:-1].max(initial=0.0)
    return last_phase_days + (_TRUE_PACE_DAYS if turns > 1 else _TRUE_PACE_DAYS_IF_SUN_SYNCHRONOUS)


def _pilot(fall: Fall, exposure: Exposure, factor: float) -> _Pilot | None:
    until_days, betas, radiations = fall.schedule
    hurried = Schedule(
        np.concatenate(
            [until_days[:-1], _true_pace_days(fall) + _DOUBLING_DAYS * np.arange(len(_HURRY) + 1)]
        ),
        factor * np.append(betas, betas[-1] * _HURRY),
        np.append(radiations, np.full(len(_HURRY), radiations[-1])),
    )
    track, fell = replace(fall, schedule=hurried, end_mjd=math.inf).flown(None, fall.orbit)
    mjd, heights_km = track[:, 0].copy(), _drag_heights_km(track)
    if not fell or len(track) < 3 or not np.isfinite(heights_km).all():
        return None
    level = exposure.level((heights_km[1:] + heights_km[:-1]) / 2)
    beta_m2_kg = hurried.beta_m2_kg[np.searchsorted(hurried.until_days, (mjd[1:] + mjd[:-1]) / 2 - mjd[0])]
    steps = beta_m2_kg * exposure.under_mean_sun(mjd, level)
    return _Pilot(track, np.append(0.0, np.cumsum(steps)), np.append(level[0], level))


def _path(pilot: _Pilot) -> tuple[Path, tuple[Floats, Floats]]:
    """Return the path, its altitudes and its perigees. Its points are even in exposure plus ln height."""
    orbit = orbit_columns(pilot.track)
    fallen = np.maximum.accumulate(-np.log(np.maximum(orbit.altitude_km, 50.0)))
    place = pilot.exposure / pilot.exposure[-1] + (fallen - fallen[0]) / (fallen[-1] - fallen[0] + 1e-9)
    exposure = np.interp(np.linspace(0, place[-1], POINTS), place, pilot.exposure)
    summed = np.cumsum(pilot.level * np.diff(pilot.exposure, prepend=0.0))
    level = np.diff(np.interp(exposure, pilot.exposure, summed)) / np.maximum(np.diff(exposure), 1e-300)
    level = np.clip(np.append(level[0], level), pilot.level.min(), pilot.level.max())
    altitude_km, perigee_km = (
        np.interp(exposure, pilot.exposure, each) for each in (orbit.altitude_km, orbit.perigee_km)
    )
    return Path(exposure, level), (altitude_km, perigee_km)


def _drag_heights_km(orbits: Floats) -> Floats:
    heights_km = np.empty(len(orbits))
    _fill_drag_heights(np.ascontiguousarray(orbits), heights_km)
    return heights_km


@kernel
def _fill_drag_heights(orbits: Floats, heights_km: Floats) -> None:
    for row in range(len(orbits)):
        eccentricity = math.sqrt(orbits[row, 2] ** 2 + orbits[row, 3] ** 2 + orbits[row, 4] ** 2)
        heights_km[row] = drag_altitude_km(orbits[row, 1], eccentricity, orbits[row, 7])
