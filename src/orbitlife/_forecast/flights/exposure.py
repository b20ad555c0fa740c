"""Each member's air, summed over time at fixed heights, so that one flight can be retimed to all members."""

import numpy as np

from orbitlife._arrays import Floats, Integers
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._forecast.futures.skies import Futures
from orbitlife._propagation.averaged.tracks import drag_integrals
from orbitlife._propagation.mean_elements import MeanElements

# Only ratios of densities are used, which change slowly with height. A few heights give the levels between.
_SAMPLED_KM = np.array([140.0, 230, 340, 470, 630, 850, 1400])
_LEVELS_KM = np.geomspace(_SAMPLED_KM[0], _SAMPLED_KM[-1], 30)
# A bin is this share of its distance from the as-of date. The widest does not keep step with the seasons.
_BIN_SHARE, _WIDEST_BIN_DAYS = 0.04, 140
# Brief lives start at any time in the past, from the last sets of objects that are gone.
_WIDEST_PAST_BIN_DAYS = 20
# An orbit this flat passes through all local times, whatever its node.
_INCLINATION_RAD = 0.4


class Exposure:
    """Exposure is the fall in metres of a circular orbit with β = 1 m²/kg, were it held at one level."""

    def __init__(self, futures: Futures, first_mjd: float, end_mjd: float) -> None:
        as_of_mjd, members = int(futures.as_of_mjd), futures.assumptions.members
        before = _edges_days(as_of_mjd - first_mjd, _WIDEST_PAST_BIN_DAYS)
        after = _edges_days(end_mjd - as_of_mjd, _WIDEST_BIN_DAYS)
        self._edges_mjd = as_of_mjd + np.concatenate([-before[:0:-1], after])
        self.first_mjd = int(self._edges_mjd[0])
        self._ln_rates = np.log([self._rates_m_day(futures, member) for member in range(members)])
        # The members' times are laid end to end, so that one interpolation serves them all.
        self._offsets_days = np.arange(members) * (np.ptp(self._edges_mjd) + 1.0)
        self._laid_out_mjd = (self._offsets_days[:, None] + self._edges_mjd).ravel()
        self._sums: dict[int, Floats] = {}

    @staticmethod
    def levels_at(altitude_km: Floats | float) -> Integers:
        return np.asarray(np.searchsorted(np.sqrt(_LEVELS_KM[1:] * _LEVELS_KM[:-1]), altitude_km))

    def of_member(self, member: int, level: int, start_mjd: float, end_mjd: float) -> float:
        """Return one member's exposure between two times."""
        start, end = np.interp([start_mjd, end_mjd], self._edges_mjd, self._summed(level)[member])
        return float(end - start)

    def of_all(self, level: int, start_mjd: float, end_mjd: float) -> Floats:
        """Return every member's exposure between two times."""
        return self._reached(level, end_mjd) - self._reached(level, start_mjd)

    def when_reached(self, level: int, start_mjd: Floats, exposure_m: Floats | float) -> Floats:
        """Return when each member has met its `exposure_m`: infinite if not by the end."""
        sums = self._summed(level)
        wanted = self._reached(level, start_mjd) + exposure_m
        mjd = np.interp(wanted, sums.ravel(), self._laid_out_mjd) - self._offsets_days
        return np.where(wanted < sums[:, -1], mjd, np.inf)

    def _reached(self, level: int, mjd: Floats | float) -> Floats:
        laid_out_mjd = np.minimum(mjd, self._edges_mjd[-1]) + self._offsets_days
        return np.interp(laid_out_mjd, self._laid_out_mjd, self._summed(level).ravel())

    def _summed(self, level: int) -> Floats:
        """Return a row for each member. The sum runs on from row to row."""
        if level not in self._sums:
            place = np.interp(_LEVELS_KM[level], _SAMPLED_KM, np.arange(len(_SAMPLED_KM)))
            below = min(int(place), len(_SAMPLED_KM) - 2)
            low, high = self._ln_rates[:, below], self._ln_rates[:, below + 1]
            steps = np.exp(low + (place - below) * (high - low)) * np.diff(self._edges_mjd)
            steps = np.hstack([steps[:, :1], steps])
            self._sums[level] = np.cumsum(steps).reshape(steps.shape)
        return self._sums[level]

    def _rates_m_day(self, futures: Futures, member: int) -> Floats:
        """Return the rate at each sampled height in each bin, from a day that has the bin's mean indices."""
        edges = self._edges_mjd
        sky = futures.member_sky(member, edges[0], edges[-1], anchored=True)
        rows, middles = edges - int(sky.first_mjd), (edges[:-1] + edges[1:]) // 2
        days = sky.days[: rows[-1]].copy()
        days[middles - int(sky.first_mjd)] = np.add.reduceat(days, rows[:-1]) / np.diff(edges)[:, None]
        mjd, sma_m = (grid.ravel() for grid in np.meshgrid(middles, EARTH_RADIUS_M + 1e3 * _SAMPLED_KM))
        starts, ends = (MeanElements(mjd + day, sma_m, 0.0, _INCLINATION_RAD) for day in (0.0, 1.0))
        return drag_integrals(sky._replace(days=days), starts, ends).drag_m.reshape(len(_SAMPLED_KM), -1)


def _edges_days(span_days: float, widest_days: int) -> Integers:
    edges = [0]
    while edges[-1] <= span_days:
        edges.append(edges[-1] + min(max(int(_BIN_SHARE * edges[-1]), 1), widest_days))
    return np.array(edges)
