"""Flights from each of an eccentric orbit's sets to the next, and the outliers and burns that they show.

The Sun and the Moon move such a perigee by kilometres a day, so a set can be judged only against its
neighbour flown to its epoch.

Summed from set to set, the misses of a passive object make nearly level lines. An outlier leaves one and
returns; a burn or a lasting cross-tag leaves it for good.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from orbitlife._arrays import Flags, Floats, Integers
from orbitlife._ballistic.thrust import running
from orbitlife._propagation.averaged.packing import orbit_columns, with_perigee
from orbitlife._propagation.averaged.tracks import fly_eccentric_track
from orbitlife._propagation.density_table.lookup import DensityInputs

_STEP_DAYS = 2.0
# The change of the perigee that shows how steeply the drag depends on it.
_PROBE_KM = 1.0

# A median of seven passes over three bad sets in a row.
_WINDOW = 7
_SCALE_WINDOW = 21  # The links that give the typical miss.
_SIGMAS = 6.0  # Typical misses that make an outlier.
# What good sets differ by: in the axis and the perigee in km, and in each component of a direction.
_LEAST_OUTLIER = np.array([5.0, 8.0, *[0.004] * 6])
# A change of the tracking sensors or of the sets' theory makes steps up to these.
_LEAST_JUMP = np.array([30.0, 150.0, *[0.03] * 6])
# How a flight's own errors grow: by the day, and with the fall of the axis, which sets J2's turn.
_DRIFT_PER_DAY = np.array([0.3, 0.5, *[0.0005] * 6])
_MOST_EXTRA_DRAG = 2.0
_PERIGEE_PER_FALL = 0.01
_TURN_RAD_PER_KM_DAY = 2e-5
# The newest sets are all kept. Older ones are subsampled, since neighbours share most of their tracking.
_NEWEST = 20
_NEWEST_SPACING_DAYS = 0.1
_SPACING_DAYS = 3.0


@dataclass(frozen=True)
class TransferLinks:
    """A row for each pair of neighbours. Where the flight did not `arrive`, the row holds no change.

    `misses` are the later set less the flight, and `fall_m` what the axis lost beyond a flight in vacuum.
    `drag_m` is the fall for β = 1 m²/kg, and `drag_per_km` the e-folds that it loses if the perigee is 1 km
    higher. `sunlight_km` is the perigee's rise for C_R·A/m = 1 m²/kg.
    """

    arrived: Flags
    misses: "Misses"
    fall_m: Floats
    drag_m: Floats
    drag_per_km: Floats
    sunlight_km: Floats


@dataclass(frozen=True)
class Misses:
    """Differences of the axis, of the perigee, and of the directions of the perigee and the normal (N, 6).

    `days` is the flight's length, and `fall_km` what it took from the axis.
    """

    sma_km: Floats
    perigee_km: Floats
    directions: Floats
    days: Floats
    fall_km: Floats


def link_misses(
    inputs: DensityInputs, orbits: Floats, perigee_km: Floats, beta_m2_kg: float, radiation_m2_kg: float
) -> Misses:
    """Return how far each packed orbit lies from the one before flown to it.

    The flights start from `perigee_km`, since the sets' own are too noisy to give the drag.
    """
    ends, arrived = _flown(inputs, with_perigee(orbits, perigee_km), beta_m2_kg, radiation_m2_kg)
    return _misses(orbits, perigee_km, ends, arrived)


def transfer_links(
    inputs: DensityInputs, orbits: Floats, perigee_km: Floats, beta_m2_kg: float, radiation_m2_kg: float
) -> TransferLinks:
    """Return `link_misses`, and how they depend on β, on the perigee and on sunlight."""
    smooth = with_perigee(orbits, perigee_km)
    ends, arrived = _flown(inputs, smooth, beta_m2_kg, radiation_m2_kg)
    flown = orbit_columns(ends)
    airless = orbit_columns(_flown(inputs, smooth, 0.0, radiation_m2_kg)[0])
    unlit = orbit_columns(_flown(inputs, smooth, 0.0, 0.0)[0])
    raised = orbit_columns(
        _flown(inputs, with_perigee(orbits, perigee_km + _PROBE_KM), beta_m2_kg, radiation_m2_kg)[0]
    )
    loss_m, raised_loss_m = (np.maximum(airless.sma_m - each.sma_m, 1e-9) for each in (flown, raised))
    return TransferLinks(
        arrived,
        _misses(orbits, perigee_km, ends, arrived),
        arrived * (airless.sma_m - orbit_columns(orbits).sma_m[1:]),
        arrived * loss_m / beta_m2_kg,
        np.clip(np.log(loss_m / raised_loss_m) / _PROBE_KM, 0, 0.2),
        arrived * (airless.perigee_km - unlit.perigee_km) / radiation_m2_kg,
    )


def directions(orbits: Floats) -> Floats:
    """Return the unit vectors to the perigee and along the normal, side by side."""
    orbit = orbit_columns(orbits)
    return np.hstack([orbit.e_vector / orbit.eccentricity[:, None], orbit.normal])


def _flown(
    inputs: DensityInputs, orbits: Floats, beta_m2_kg: float, radiation_m2_kg: float
) -> tuple[Floats, Flags]:
    ends_mjd = orbit_columns(orbits).mjd[1:]
    ends = np.empty_like(orbits[1:])
    for link, end_mjd in enumerate(ends_mjd):
        track = fly_eccentric_track(inputs, orbits[link], beta_m2_kg, radiation_m2_kg, end_mjd, _STEP_DAYS)
        ends[link] = track[-1]
    arrived = (orbit_columns(ends).mjd == ends_mjd) & np.isfinite(ends).all(axis=1)
    return np.where(arrived[:, None], ends, orbits[1:]), arrived


def _misses(orbits: Floats, perigee_km: Floats, ends: Floats, arrived: Flags) -> Misses:
    seen, flown = orbit_columns(orbits), orbit_columns(ends)
    return Misses(
        (seen.sma_m[1:] - flown.sma_m) / 1e3,
        np.diff(seen.perigee_km) - np.where(arrived, flown.perigee_km - perigee_km[:-1], 0),
        directions(orbits[1:]) - directions(ends),
        np.diff(seen.mjd),
        np.abs(seen.sma_m[:-1] - flown.sma_m) / 1e3,
    )


def subsampled(mjd: Floats) -> Integers:
    """Return the indices of the sets that are worth a flight."""
    kept = [len(mjd) - 1]
    for index in range(len(mjd) - 2, -1, -1):
        if mjd[kept[-1]] - mjd[index] >= (_NEWEST_SPACING_DAYS if len(kept) < _NEWEST else _SPACING_DAYS):
            kept.append(index)
    return np.array(kept[::-1])


def outliers(misses: Misses) -> Flags:
    """Return which sets stray from their neighbours. With fewer than four, none can be blamed."""
    steps = _unexplained(misses)
    if len(steps) < 3:
        return np.zeros(len(steps) + 1, bool)
    lines = running(steps)
    reach = min(_WINDOW // 2, (len(lines) - 1) // 2)
    middle = np.median(sliding_window_view(lines, 2 * reach + 1, axis=0), axis=-1)
    # At either end, the nearest whole window stands in.
    middle = np.pad(middle, ((reach, reach), (0, 0)), mode="edge")
    scale = _typical(steps)
    return (np.abs(lines - middle) > _LEAST_OUTLIER + _SIGMAS * np.vstack([scale, scale[-1]])).any(axis=1)


def jumps(misses: Misses) -> Flags:
    """Return the links, between sets that are no outliers, across which the orbit changed for good."""
    steps = _unexplained(misses)
    noise = _typical(steps) if len(steps) >= _WINDOW else 0
    return (np.abs(steps) > _LEAST_JUMP + 2 * _SIGMAS * noise).any(axis=1)


def _unexplained(misses: Misses) -> Floats:
    """Return the misses as columns, each less what its flight may have got wrong."""
    days, drag_km = misses.days, misses.fall_km
    # The air can be far denser than modelled, but it never lifts an orbit.
    sma_km = np.clip(misses.sma_km, -_MOST_EXTRA_DRAG * drag_km, drag_km)
    turn_rad = _TURN_RAD_PER_KM_DAY * days * np.abs(sma_km)
    steps = np.column_stack([misses.sma_km - sma_km, misses.perigee_km, misses.directions])
    allowed = days[:, None] * _DRIFT_PER_DAY
    allowed[:, 1] += _PERIGEE_PER_FALL * drag_km
    allowed[:, 2:] += turn_rad[:, None]
    return steps - np.clip(steps, -allowed, allowed)


def _typical(steps: Floats) -> Floats:
    """Return the median size of the steps near each."""
    if len(steps) <= _SCALE_WINDOW:
        return np.tile(np.quantile(np.abs(steps), 0.5, axis=0, method="lower"), (len(steps), 1))
    return median_filter(np.abs(steps), (_SCALE_WINDOW, 1), mode="mirror")
