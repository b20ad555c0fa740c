"""Flights from each of an eccentric orbit's sets to the next.

The Sun and the Moon move such a perigee by kilometres a day, so a set can be judged only against its
neighbour flown to its epoch.
"""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._propagation.averaged.packing import orbit_columns, with_perigee
from orbitlife._propagation.averaged.tracks import fly_eccentric_track
from orbitlife._propagation.density_table.lookup import Sky

_STEP_DAYS = 2.0
# The change of the perigee that shows how steeply the drag depends on it.
_PROBE_KM = 1.0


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
    sky: Sky, orbits: Floats, perigee_km: Floats, beta_m2_kg: float, radiation_m2_kg: float
) -> Misses:
    """Return how far each packed orbit lies from the one before flown to it.

    The flights start from `perigee_km`, since the sets' own are too noisy to give the drag.
    """
    ends, arrived = _flown(sky, with_perigee(orbits, perigee_km), beta_m2_kg, radiation_m2_kg)
    return _misses(orbits, perigee_km, ends, arrived)


def transfer_links(
    sky: Sky, orbits: Floats, perigee_km: Floats, beta_m2_kg: float, radiation_m2_kg: float
) -> TransferLinks:
    """Return `link_misses`, and how they depend on β, on the perigee and on sunlight."""
    smooth = with_perigee(orbits, perigee_km)
    ends, arrived = _flown(sky, smooth, beta_m2_kg, radiation_m2_kg)
    flown = orbit_columns(ends)
    airless = orbit_columns(_flown(sky, smooth, 0.0, radiation_m2_kg)[0])
    unlit = orbit_columns(_flown(sky, smooth, 0.0, 0.0)[0])
    raised = orbit_columns(
        _flown(sky, with_perigee(orbits, perigee_km + _PROBE_KM), beta_m2_kg, radiation_m2_kg)[0]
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


def _flown(sky: Sky, orbits: Floats, beta_m2_kg: float, radiation_m2_kg: float) -> tuple[Floats, Flags]:
    ends_mjd = orbit_columns(orbits).mjd[1:]
    ends = np.empty_like(orbits[1:])
    for link, end_mjd in enumerate(ends_mjd):
        ends[link] = fly_eccentric_track(sky, orbits[link], beta_m2_kg, radiation_m2_kg, end_mjd, _STEP_DAYS)[
            -1
        ]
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
