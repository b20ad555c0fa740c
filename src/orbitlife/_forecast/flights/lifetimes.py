"""The members' re-entries, and their statistics."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._forecast.flights.last_days import Corridor

QUANTILES = {"": 0.5, "_p05": 0.05, "_p95": 0.95}  # by the ending of a field's name


class Heights(NamedTuple):
    """A row for each member: its mean altitude and its perigee at some times."""

    mjd: Floats
    altitude_km: Floats
    perigee_km: Floats

    @property
    def apogee_km(self) -> Floats:
        return 2 * self.altitude_km - self.perigee_km


@dataclass(frozen=True)
class Lifetimes:
    """Each member's re-entry, infinite past the horizon; its Δv in each phase; and if kept, its heights.

    `split` says that the members part ways. The `corridor` is kept with the heights, in the last days.
    """

    start_mjd: float
    horizon_mjd: float
    reentry_mjd: Floats
    delta_v_m_s: Floats
    tracks: Heights | None = None
    notes: tuple[str, ...] = ()
    split: bool = False
    corridor: Corridor | None = None

    @cached_property
    def _ordered_mjd(self) -> Floats:
        return np.sort(self.reentry_mjd)

    def quantile_mjd(self, share: float) -> float:
        """Return the time by which this share of the members is down."""
        ordered = self._ordered_mjd
        position = min(max(share * len(ordered) - 0.5, 0), len(ordered) - 1)
        below, above = ordered[int(position)], ordered[int(np.ceil(position))]
        return float(above if np.isinf(above) else below + position % 1 * (above - below))

    def probability_down_by(self, mjd: float) -> float:
        """Return the share that is down: NaN past the horizon, unless that is all of them."""
        share = float(np.mean(self.reentry_mjd <= mjd))
        return share if mjd <= self.horizon_mjd or share == 1 else np.nan

    def height_quantiles_km(self, mjd: Floats, shares: Floats, height: str = "altitude_km") -> Floats:
        """Return a row of one of the `Heights` for each share. A member that is down stays at its end."""
        assert self.tracks is not None
        members = zip(self.tracks.mjd, getattr(self.tracks, height), strict=True)
        return np.quantile(
            [np.interp(mjd, times, heights_km) for times, heights_km in members], shares, axis=0
        )
