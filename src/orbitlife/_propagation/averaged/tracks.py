"""The orbit-averaged propagator, for one object or many."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitlife._arrays import Flags, Floats
from orbitlife._constants import REENTRY_ALTITUDE_KM
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.averaged.packing import orbit_columns as orbit_columns
from orbitlife._propagation.averaged.packing import packed as packed
from orbitlife._propagation.averaged.packing import unpacked as unpacked
from orbitlife._propagation.averaged.steps import (
    ORBIT_SIZE,
    WORK_SHAPE,
    fly_steps,
    integrate_drag,
    look_up_density,
)
from orbitlife._propagation.density_table.building import daily_indices, density_table
from orbitlife._propagation.density_table.lookup import Sky
from orbitlife._propagation.mean_elements import MeanElements

HIGHEST_PERIGEE_KM = 2000.0
MOST_ECCENTRICITY = 0.3
LONGEST_STEP_DAYS = 20.0
_TRACK_ROWS = 2048


def outside_limits(elements: MeanElements) -> str | None:
    """Why the averaged propagator cannot take this orbit, if it cannot."""
    if not elements.eccentricity <= MOST_ECCENTRICITY:
        return f"the eccentricity is {elements.eccentricity:.3f}, above the limit of {MOST_ECCENTRICITY}"
    if not REENTRY_ALTITUDE_KM <= elements.perigee_km <= HIGHEST_PERIGEE_KM + 1e-6:
        return (
            f"the perigee is at {elements.perigee_km:,.0f} km, outside the limits of "
            f"{REENTRY_ALTITUDE_KM:.0f} to {HIGHEST_PERIGEE_KM:,.0f} km"
        )
    return None


def within_limits(elements: MeanElements) -> Flags:
    perigee_km = elements.perigee_km
    low = (perigee_km >= REENTRY_ALTITUDE_KM) & (perigee_km <= HIGHEST_PERIGEE_KM + 1e-6)
    return low & (elements.eccentricity <= MOST_ECCENTRICITY)


def make_sky(
    days: NDArray[np.float32],
    first_mjd: float,
    model: DensityModel,
    correction: DensityCorrection | None = None,
) -> Sky:
    """`days` has rows as `daily_indices` gives them. Its first and last rows hold beyond its ends."""
    known = correction or DensityCorrection.none()
    return Sky(
        *density_table(model),
        np.ascontiguousarray(days, np.float32),
        float(first_mjd),
        float(known.first_mjd),
        float(known.step_days),
        np.array(known.altitude_km, float),
        np.array(known.ln_factor, float, order="C"),
        np.array(known.plane, float, order="C"),
    )


def observed_sky(atmosphere: Atmosphere, correction: DensityCorrection | None = None) -> Sky:
    return make_sky(
        daily_indices(atmosphere.weather), atmosphere.weather.first_mjd, atmosphere.model, correction
    )


def fly_track(
    sky: Sky,
    orbit: Floats,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    end_mjd: float,
    longest_step_days: float = LONGEST_STEP_DAYS,
    stop_altitude_km: float = REENTRY_ALTITUDE_KM,
    coarseness: float = 1.0,
) -> tuple[Floats, bool]:
    """The packed orbit at every step, and whether the last is the re-entry."""
    settings = (
        float(beta_m2_kg),
        float(radiation_m2_kg),
        float(end_mjd),
        float(longest_step_days),
        float(coarseness),
        stop_altitude_km * 1e3,
    )
    parts: list[Floats] = []
    while True:
        track = np.empty((_TRACK_ROWS, ORBIT_SIZE))
        track[0] = orbit
        last, fell = fly_steps(sky, track, *settings, np.empty(WORK_SHAPE))
        if fell or last < _TRACK_ROWS - 1:
            return (np.concatenate([*parts, track[: last + 1]]) if parts else track[: last + 1]), fell
        parts.append(track[:last])
        orbit = track[last]


@dataclass(frozen=True)
class Flights:
    """Where N objects ended, when they re-entered (NaN if not), and their semi-major axes at given times."""

    final: MeanElements
    reentry_mjd: Floats
    sma_m: Floats


def propagate_many(
    start: MeanElements,
    beta_m2_kg: ArrayLike,
    radiation_m2_kg: ArrayLike,
    sky: Sky | list[Sky],
    end_mjd: ArrayLike,
    sample_mjd: ArrayLike = (),
    longest_step_days: float = LONGEST_STEP_DAYS,
) -> Flights:
    """Fly arrays of objects under one sky, or members under a sky each. Arguments broadcast.

    The caller keeps the orbits `within_limits`. Samples outside an object's flight are NaN.
    """
    skies = sky if isinstance(sky, list) else [sky]
    orbits = np.atleast_2d(packed(start))
    which_orbit, which_sky, beta, radiation, end = np.broadcast_arrays(
        np.arange(len(orbits)), np.arange(len(skies)), beta_m2_kg, radiation_m2_kg, end_mjd
    )
    times = np.asarray(sample_mjd, float)
    final, reentry_mjd = np.empty((len(beta), ORBIT_SIZE)), np.full(len(beta), np.nan)
    sma_m = np.empty((len(beta), len(times)))
    for index in range(len(beta)):
        track, fell = fly_track(
            skies[which_sky[index]],
            orbits[which_orbit[index]],
            beta[index],
            radiation[index],
            end[index],
            longest_step_days,
        )
        final[index] = track[-1]
        if fell:
            reentry_mjd[index] = track[-1, 0]
        if len(times):
            sma_m[index] = np.interp(times, track[:, 0], track[:, 1], left=np.nan, right=np.nan)
    return Flights(unpacked(final), reentry_mjd, sma_m)


@dataclass(frozen=True)
class DragIntegrals:
    """Over N intervals: the fall of the semi-major axis for β = 1 m²/kg and for C_R·A/m = 1 m²/kg.

    The altitude is a mean weighted by drag.
    """

    drag_m: Floats
    sunlight_m: Floats
    altitude_km: Floats


def drag_integrals(sky: Sky, starts: MeanElements, ends: MeanElements) -> DragIntegrals:
    """Along paths between known orbits, with the propagator's own rates, so that a fitted β flies true."""
    results = np.empty((np.size(starts.mjd), 3))
    integrate_drag(
        sky, np.atleast_2d(packed(starts)), np.atleast_2d(packed(ends)), results, np.empty(WORK_SHAPE)
    )
    return DragIntegrals(*results.T)


def table_density_kg_m3(sky: Sky, mjd: Floats, position_m: Floats) -> Floats:
    density = np.empty(len(mjd))
    look_up_density(sky, np.array(mjd), np.array(position_m, order="C"), density, np.empty(WORK_SHAPE))
    return density
