"""Random histories of the density model's error. They are tied to the calendar, not to the as-of date."""

from functools import lru_cache

import numpy as np

from orbitlife._arrays import Floats, Integers
from orbitlife._environment.climatology import Climatology, decades

KNOT_DAYS = 4
# Of ln(true / model), as benchmarks/drift.py measures them on orbit histories of 1979 to June 2022.
_FAST_SD = 0.095
_FAST_MEMORY_DAYS = 41.0
_SLOW_SD = 0.108  # a climatology takes a part of it away
_SLOW_MEMORY_DAYS = 1341.0
_KNOTS = 2**19  # 5,700 years, of which each pair of members has its own stretch
_GOLDEN = (5**0.5 - 1) / 2


class ModelError:
    """ln(true / assumed density): two Gauss-Markov processes and an error in the secular trend.

    Members 2k and 2k + 1 have opposite errors.
    """

    def __init__(self, members: int, seed: int, climatology: Climatology | None) -> None:
        slow_sd, trend_sd = _SLOW_SD, 0.0
        if climatology is not None:
            slow_sd = float(np.hypot(climatology.yearly_sd, np.median(climatology.ln_factor_sd)))
            trend_sd = climatology.secular_trend_sd
        self._history = _history(seed, slow_sd)
        pair, odd = np.divmod(np.arange(members), 2)
        self._signs = 1.0 - 2 * odd
        self._offsets = (pair * _GOLDEN % 1 * _KNOTS).astype(int)
        self._trends = trend_sd * np.random.default_rng([seed, 1, 2]).standard_normal(members)[pair]

    def at(self, members: Integers, knots: Integers) -> Floats:
        """Return a row for each member, at days that are `KNOT_DAYS` times the `knots`."""
        column = members[:, None]
        error = self._history.take(self._offsets[column] + knots, mode="wrap")
        return self._signs[column] * (error + self._trends[column] * decades(KNOT_DAYS * knots))


@lru_cache(maxsize=3)
def _history(seed: int, slow_sd: float) -> Floats:
    """Return the sum of both processes, made from their spectrum and random phases."""
    cosine, power = np.cos(2 * np.pi * np.fft.rfftfreq(_KNOTS)), 0.0
    for sd, memory_days in ((_FAST_SD, _FAST_MEMORY_DAYS), (slow_sd, _SLOW_MEMORY_DAYS)):
        kept = np.exp(-KNOT_DAYS / memory_days)
        power += sd**2 * (1 - kept**2) / (1 - 2 * kept * cosine + kept**2)
    phases = np.exp(2j * np.pi * np.random.default_rng([seed, 1]).random(len(cosine)))
    return np.fft.irfft(np.sqrt(power) * phases, norm="ortho")
