"""The members' re-entries, and their statistics."""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import REENTRY_ALTITUDE_KM


@dataclass(frozen=True)
class Lifetimes:
    """Each member's re-entry, infinite past the horizon; and if kept, its times and mean altitudes."""

    start_mjd: float
    horizon_mjd: float
    reentry_mjd: Floats
    tracks: list[Floats]
    notes: tuple[str, ...] = ()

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
