"""The Monte Carlo: every member's flight to its re-entry."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from orbitlife._arrays import Floats
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M, REENTRY_ALTITUDE_KM
from orbitlife._forecast.futures import Futures
from orbitlife._forecast.subject import Subject
from orbitlife._propagation.averaged import LONGEST_STEP_DAYS, fly_track, packed

# Attitudes change and sails open, so β has heavier tails than a normal law.
_BETA_DEGREES_OF_FREEDOM = 4
_MOST_LN_BETA_ERROR = 2.5
_TRACK_POINTS = 150
# No member's Sun and model error together make the air this many times denser than a typical Sun's.
_MOST_DENSITY_FACTOR = 5.0


@dataclass(frozen=True)
class Lifetimes:
    """Each member's re-entry, infinite past the horizon; and if kept, its times and mean altitudes."""

    start_mjd: float
    horizon_mjd: float
    reentry_mjd: Floats
    tracks: list[Floats]

    def quantile_mjd(self, share: float) -> float:
        ordered = np.sort(self.reentry_mjd)
        position = float(np.clip(share * len(ordered) - 0.5, 0, len(ordered) - 1))
        below, above = ordered[int(position)], ordered[int(np.ceil(position))]
        return float(above if np.isinf(above) else below + position % 1 * (above - below))

    def probability_down_by(self, mjd: float) -> float:
        """NaN past the horizon, unless every member is down by then."""
        share = float(np.mean(self.reentry_mjd <= mjd))
        return share if mjd <= self.horizon_mjd or share == 1 else np.nan

    def altitude_quantiles_km(self, mjd: Floats, shares: Floats) -> Floats:
        """A row for each share. A member that is down counts as being at the re-entry altitude."""
        altitude_km = [np.interp(mjd, track[0], track[1], right=REENTRY_ALTITUDE_KM) for track in self.tracks]
        return np.quantile(altitude_km, shares, axis=0)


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
    betas = subject.beta_m2_kg * np.exp(_ln_beta_errors(subject, futures))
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
    step_days = float(np.clip(typical_days / 40, 1.0, LONGEST_STEP_DAYS))
    for member, beta in enumerate(betas):
        # Weather is made only as far as most members need it.
        until_mjd, fell, parts = start_mjd, False, [orbit[None]]
        while until_mjd < end_mjd and not fell:
            until_mjd = min(start_mjd + 3 * max(until_mjd - start_mjd, typical_days / 2 + 10), end_mjd)
            sky = futures.member_sky(member, start_mjd, until_mjd, subject.anchored)
            track, fell = fly_track(
                sky, parts[-1][-1], beta, RADIATION_PER_BETA * subject.beta_m2_kg, until_mjd, step_days
            )
            parts.append(track)
        if fell:
            reentry_mjd[member] = parts[-1][-1, 0]
        if keep_tracks:
            whole = np.concatenate(parts)
            rows = whole[np.linspace(0, len(whole) - 1, min(len(whole), _TRACK_POINTS)).astype(int)]
            tracks.append(np.array([rows[:, 0], (rows[:, 1] - EARTH_RADIUS_M) / 1e3]))
        if on_member is not None:
            on_member()
    return Lifetimes(start_mjd, end_mjd, reentry_mjd, tracks)


def _ln_beta_errors(subject: Subject, futures: Futures) -> Floats:
    """Even quantiles in opposite pairs, like the drift's, so that few members give a steady median."""
    members = futures.assumptions.members
    pairs = (members + 1) // 2
    rank = np.random.default_rng([futures.assumptions.seed, 2]).permutation(pairs)
    shares = 0.5 + (-1) ** rank * (rank + 0.5) / (2 * pairs)
    errors = np.outer(stdtrit(_BETA_DEGREES_OF_FREEDOM, shares), [1, -1]).ravel()[:members] * (members > 1)
    errors = np.clip(subject.beta_sd * errors, -_MOST_LN_BETA_ERROR, _MOST_LN_BETA_ERROR)
    # A fit under air that was denser than modelled gave a β too high by as much.
    return errors if subject.fitted is None else errors - futures.drift_while_fitted(*subject.fitted)
