"""A free fall, flown in full through one member's air."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import MU_M3_S2, SECONDS_PER_DAY
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.exposure import Schedule
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.averaged.tracks import LONGEST_STEP_DAYS, fly_track

_STEPS_PER_LIFE = 40
# Averaging misses the end by up to a revolution. In a life of more than this many, that is under 0.5 %, and
# Cowell's method is not worth its time.
_BRIEF_LIFE_ORBITS = 200


@dataclass(frozen=True)
class Fall:
    """`orbit` is a typical member's start. Nothing is flown past `end_mjd`."""

    orbit: Floats
    schedule: Schedule
    end_mjd: float
    environment: Environment
    anchored: bool

    @cached_property
    def typical_days(self) -> float:
        """How long a pilot flight under the expected Sun lasts, as far as that bears on the steps."""
        start_mjd, schedule = self.orbit[0], self.schedule
        days = min(_STEPS_PER_LIFE * LONGEST_STEP_DAYS, schedule.until_days[-1])
        track, _ = fly_track(
            self.environment.corrected_inputs(anchored=self.anchored),
            self.orbit,
            schedule.beta_m2_kg[0],
            0.0,
            start_mjd + days,
            stop_altitude_km=self.environment.options.end_altitude_km,
        )
        return float(orbit_columns(track).mjd[-1] - start_mjd)

    def flown(
        self, member: int | None, orbit: Floats, beta_factor: float = 1.0, radiation_factor: float = 1.0
    ) -> tuple[Floats, bool]:
        """Return the packed orbit at every step, and whether the last is at the end altitude.

        With no `member`, the flight is under the members' mean Sun.
        """
        step_days = max(self.typical_days / _STEPS_PER_LIFE, 1.0)
        start_mjd = mjd = orbit[0]
        period_days = 2 * math.pi * math.sqrt(orbit[1] ** 3 / MU_M3_S2) / SECONDS_PER_DAY
        parts, fell = [orbit[None]], False
        for until_days, beta_m2_kg, radiation_m2_kg in zip(*self.schedule, strict=True):
            while mjd < (end_mjd := min(start_mjd + until_days, self.end_mjd)) and not fell:
                # Weather is made in growing spans, since most of a horizon's would not be used.
                until_mjd = min(start_mjd + 3 * max(mjd - start_mjd, self.typical_days / 2 + 10), end_mjd)
                track, fell = fly_track(
                    self.environment.member_inputs(member, mjd, until_mjd, anchored=self.anchored),
                    orbit,
                    beta_factor * beta_m2_kg,
                    radiation_factor * radiation_m2_kg,
                    until_mjd,
                    step_days,
                    self.environment.options.end_altitude_km,
                    cowell_until_mjd=start_mjd + _BRIEF_LIFE_ORBITS * period_days,
                )
                mjd, orbit = until_mjd, track[-1]
                parts.append(track[1:])
        return np.concatenate(parts), fell
