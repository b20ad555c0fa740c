"""The Monte Carlo: every member's flight to its re-entry."""

from collections.abc import Callable

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M
from orbitlife._forecast.flights.draws import ln_beta_errors
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.flights.member import fly_member
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.tracks import fly_track, packed

_TRACK_POINTS = 150
# No member's Sun and model error together make the air this many times denser than a typical Sun's.
_MOST_DENSITY_FACTOR = 5.0


def fly_members(
    subject: Subject,
    futures: Futures,
    horizon_mjd: float | None = None,
    keep_tracks: bool = False,
    on_member: Callable[[], None] | None = None,
) -> Lifetimes:
    assert subject.start is not None
    start_mjd, orbit = float(subject.start.mjd), packed(subject.start)
    end_mjd = horizon_mjd or start_mjd + futures.assumptions.horizon_years * DAYS_PER_YEAR
    betas = subject.beta_m2_kg * np.exp(ln_beta_errors(subject, futures))
    reentry_mjd, tracks = np.full(len(betas), np.inf), []

    def pilot(beta_m2_kg: float) -> tuple[Floats, bool]:
        return fly_track(futures.corrected_sky(subject.anchored), orbit, beta_m2_kg, 0.0, end_mjd)

    if (
        not keep_tracks
        and futures.assumptions.weather != "constant"
        and not pilot(_MOST_DENSITY_FACTOR * betas.max())[1]
    ):
        return Lifetimes(start_mjd, end_mjd, reentry_mjd, [])
    typical_days = pilot(subject.beta_m2_kg)[0][-1, 0] - start_mjd
    radiation_m2_kg = RADIATION_PER_BETA * subject.beta_m2_kg
    for member, beta in enumerate(betas):
        whole, fell = fly_member(
            futures, member, orbit, beta, radiation_m2_kg, end_mjd, typical_days, subject.anchored
        )
        if fell:
            reentry_mjd[member] = whole[-1, 0]
        if keep_tracks:
            rows = whole[np.linspace(0, len(whole) - 1, min(len(whole), _TRACK_POINTS)).astype(int)]
            tracks.append(np.array([rows[:, 0], (rows[:, 1] - EARTH_RADIUS_M) / 1e3]))
        if on_member is not None:
            on_member()
    return Lifetimes(start_mjd, end_mjd, reentry_mjd, tracks)
