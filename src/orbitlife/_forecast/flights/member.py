"""One member's flight through its own air."""

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import MU_M3_S2, SECONDS_PER_DAY
from orbitlife._forecast.futures.skies import Futures
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.averaged.tracks import LONGEST_STEP_DAYS, fly_track

_STEPS_PER_LIFE = 40
# Averaging misses the end by up to a revolution. In a life of more than this many, that is under 0.5 %, and
# Cowell's method is not worth its time.
_BRIEF_LIFE_ORBITS = 200


def fly_member(
    futures: Futures,
    member: int,
    orbit: Floats,
    beta_m2_kg: float,
    radiation_m2_kg: float,
    end_mjd: float,
    typical_days: float,
    anchored: bool = False,
) -> tuple[Floats, bool]:
    """Return the packed orbit at every step, and whether the last is at the end altitude.

    `typical_days` is about how long the members last. It sets the steps, and how far weather is made.
    """
    step_days = float(np.clip(typical_days / _STEPS_PER_LIFE, 1.0, LONGEST_STEP_DAYS))
    start = orbit_columns(orbit)
    start_mjd, period_days = (
        float(start.mjd),
        2 * np.pi * (float(start.sma_m) ** 3 / MU_M3_S2) ** 0.5 / SECONDS_PER_DAY,
    )
    until_mjd, fell, parts = start_mjd, False, [orbit[None]]
    while until_mjd < end_mjd and not fell:
        until_mjd = min(start_mjd + 3 * max(until_mjd - start_mjd, typical_days / 2 + 10), end_mjd)
        sky = futures.member_sky(member, start_mjd, until_mjd, anchored)
        track, fell = fly_track(
            sky,
            parts[-1][-1],
            beta_m2_kg,
            radiation_m2_kg,
            until_mjd,
            step_days,
            futures.assumptions.end_altitude_km,
            cowell_until_mjd=start_mjd + _BRIEF_LIFE_ORBITS * period_days,
        )
        parts.append(track[1:])
    return np.concatenate(parts), fell
