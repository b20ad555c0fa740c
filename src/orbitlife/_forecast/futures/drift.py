"""Random histories of the density model's error."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

from orbitlife._arrays import Floats
from orbitlife._environment.climatology import Climatology, decades

# The spread of ln(true / model) and its memory in days: weeks of weather, and years of solar cycle.
# benchmarks/drift.py measures them on orbit histories of 1979 to June 2022.
_WEEKS, _YEARS = (0.095, 41.0), (0.108, 1341.0)

KNOT_DAYS = 4
# Histories repeat after 180 years, so that their size does not depend on the dates asked for.
_KNOTS = 2**14
_MOST_HISTORIES = 500


@dataclass(frozen=True)
class Drift:
    """With a climatology, the slow part is what that leaves: its years' departures and its own errors."""

    members: int
    seed: int
    climatology: Climatology | None = None

    def at(self, chosen: NDArray[np.integer] | int, mjd: NDArray[np.integer]) -> Floats:
        """Return ln(true / assumed) of some members and days: opposite in pairs, and zero for a lone one."""
        known, slow_sd, thinning_sd = self.climatology, _YEARS[0], 0.0
        if known is not None:
            slow_sd, thinning_sd = (
                float(np.hypot(known.yearly_sd, np.median(known.ln_factor_sd))),
                known.thinning_sd,
            )
        histories, slopes = _histories(min((self.members + 1) // 2, _MOST_HISTORIES), self.seed, slow_sd)
        pair, odd = np.divmod(chosen, 2)
        lap, row = np.divmod(pair, len(histories))
        error = histories[row, (mjd // KNOT_DAYS + 1009 * lap) % _KNOTS] + thinning_sd * slopes[
            row
        ] * decades(mjd)
        return (self.members > 1) * (1 - 2 * odd) * error


@lru_cache(maxsize=3)
def _histories(count: int, seed: int, slow_sd: float) -> tuple[NDArray[np.float32], Floats]:
    """Return a history for each pair of members, and a unit normal for its error in the thinning."""
    total = np.zeros((count, _KNOTS), np.float32)
    for part, (spread, memory_days) in enumerate((_WEEKS, (slow_sd, _YEARS[1]))):
        kept = np.exp(-KNOT_DAYS / memory_days)
        shocks = np.random.default_rng([seed, 1, part]).standard_normal(total.shape, np.float32)
        shocks[:, 1:] *= np.sqrt(1 - kept**2)
        total += spread * lfilter([1.0], [1.0, -kept], shocks)
    return total, np.random.default_rng([seed, 1, 2]).standard_normal(count)
