"""Random histories of the density model's error."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.signal import lfilter

from orbitlife._arrays import Floats

# The spread of ln(true / model) and its memory in days: weeks of weather, and years of solar cycle.
# benchmarks/drift.py measures them on orbit histories of 1979 to June 2022.
_PARTS = ((0.095, 41.0), (0.108, 1341.0))

KNOT_DAYS = 4
# Histories repeat after 180 years, so that their size does not depend on the dates asked for.
_KNOTS = 2**14
_MOST_HISTORIES = 500


@lru_cache(maxsize=2)
def _histories(count: int, seed: int) -> NDArray[np.float32]:
    total = np.zeros((count, _KNOTS), np.float32)
    for part, (spread, memory_days) in enumerate(_PARTS):
        kept = np.exp(-KNOT_DAYS / memory_days)
        shocks = np.random.default_rng([seed, 1, part]).standard_normal(total.shape, np.float32)
        shocks[:, 1:] *= np.sqrt(1 - kept**2)
        total += spread * lfilter([1.0], [1.0, -kept], shocks)
    return total


def drift(members: int, seed: int, chosen: NDArray[np.integer] | int, mjd: NDArray[np.integer]) -> Floats:
    """ln(true / model) of the `chosen` members on some days: opposite in pairs, and zero for a lone one."""
    histories = _histories(min((members + 1) // 2, _MOST_HISTORIES), seed)
    pair, odd = np.divmod(chosen, 2)
    lap, row = np.divmod(pair, len(histories))
    return (members > 1) * (1 - 2 * odd) * histories[row, (mjd // KNOT_DAYS + 1009 * lap) % _KNOTS]
