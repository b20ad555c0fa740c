"""The members' re-entries, and their statistics."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import REENTRY_ALTITUDE_KM
from orbitlife._forecast.flights.last_days import Corridor


class Heights(NamedTuple):
    """One member's mean altitude and perigee over time."""

    mjd: Floats
    altitude_km: Floats
    perigee_km: Floats


@dataclass(frozen=True)
class Lifetimes:
    """Each member's re-entry, infinite past the horizon; and if they were kept, its heights.

    `split` says that the members part ways. The `corridor` is kept with the heights, in the last days.
    """

    start_mjd: float
    horizon_mjd: float
    reentry_mjd: Floats
    tracks: list[Heights]
    notes: tuple[str, ...] = ()
    end_altitude_km: float = REENTRY_ALTITUDE_KM
    split: bool = False
    corridor: Corridor | None = None

    def quantile_mjd(self, share: float) -> float:
        """Return the time by which this share of the members is down."""
        ordered = np.sort(self.reentry_mjd)
        position = float(np.clip(share * len(ordered) - 0.5, 0, len(ordered) - 1))
        below, above = ordered[int(position)], ordered[int(np.ceil(position))]
        return float(above if np.isinf(above) else below + position % 1 * (above - below))

    def probability_down_by(self, mjd: float) -> float:
        """Return the share that is down: NaN past the horizon, unless that is all of them."""
        share = float(np.mean(self.reentry_mjd <= mjd))
        return share if mjd <= self.horizon_mjd or share == 1 else np.nan

    def altitude_quantiles_km(self, mjd: Floats, shares: Floats) -> Floats:
        """Return a row for each share. A member that is down counts as being at the end altitude."""
        heights_km = [
            np.interp(mjd, each.mjd, each.altitude_km, right=self.end_altitude_km) for each in self.tracks
        ]
        return np.quantile(heights_km, shares, axis=0)
