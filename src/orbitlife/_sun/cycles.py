"""Solar cycles as a few figures each, measured on the sunspot record.

A *level* is the square root of the sunspot number, whose scatter is about the same at any phase.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from orbitlife._arrays import Floats, Records

QUARTER_DAYS = 365.25 / 4
CYCLE_DAYS = 4018  # a mean cycle of 132 months
SHAPE_TERMS = 10

# A cycle runs from minimum to minimum. Its level is a line between those of the minima, plus `shape` times
# the sines of 1 to 10 half turns. `scatter` is that of the quarters about this curve.
CYCLE_DTYPE = np.dtype(
    [
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
        ("start_level", "f8"),
        ("end_level", "f8"),
        ("shape", "f8", (SHAPE_TERMS,)),
        ("scatter", "f8"),
    ]
)

_SMOOTHING_MONTHS = 5.0  # a Gaussian about as wide as the usual 13-month mean
_SHORTEST_CYCLE_MONTHS = 96  # the shortest on record had 108
# A minimum is plain only once the next cycle has begun to rise.
_RECOGNISED_AFTER_DAYS = 548


@dataclass(frozen=True)
class FluxLaw:
    """F10.7 at 1 AU is `spotless_sfu` + `scale_sfu` · level ** `power`, over a quarter or more."""

    spotless_sfu: float
    scale_sfu: float
    power: float

    @classmethod
    def fitted(cls, level: Floats, flux_sfu: Floats) -> "FluxLaw":
        from scipy.optimize import curve_fit

        found = curve_fit(lambda x, *law: cls(*law).flux_sfu(x), level, flux_sfu, [67, 0.5, 2], flux_sfu - 50)
        return cls(*map(float, found[0]))

    def flux_sfu(self, level: Floats) -> Floats:
        return self.spotless_sfu + self.scale_sfu * level**self.power

    def level(self, flux_sfu: Floats) -> Floats:
        return (np.maximum(flux_sfu - self.spotless_sfu, 0) / self.scale_sfu) ** (1 / self.power)


@dataclass(frozen=True)
class CycleRecord:
    cycles: Records
    law: FluxLaw


def measure_cycles(mjd: Floats, sunspots: Floats) -> Records:
    """Return the whole cycles in a series of monthly sunspot numbers."""
    from scipy.ndimage import gaussian_filter1d
    from scipy.signal import find_peaks

    smooth = np.sqrt(gaussian_filter1d(sunspots, _SMOOTHING_MONTHS, mode="nearest"))
    minima = find_peaks(-smooth, distance=_SHORTEST_CYCLE_MONTHS, prominence=2)[0]
    quarterly = np.sqrt(np.convolve(sunspots, np.ones(3) / 3, "same"))
    cycles = np.zeros(max(len(minima) - 1, 0), CYCLE_DTYPE)
    for index, (first, last) in enumerate(pairwise(minima)):
        phase = np.linspace(0, 1, last - first + 1)
        above = quarterly[first : last + 1] - np.interp(phase, [0, 1], smooth[[first, last]])
        shape = np.linalg.lstsq(sines(phase), above)[0]
        miss = above - sines(phase) @ shape
        cycles[index] = (mjd[first], mjd[last], smooth[first], smooth[last], shape, miss.std())
    return cycles


def known_cycles(cycles: Records, mjd: float) -> Records:
    return cycles[cycles["end_mjd"] + _RECOGNISED_AFTER_DAYS <= mjd]


def sines(phase: Floats) -> Floats:
    return np.sin(np.pi * np.outer(phase, np.arange(1, SHAPE_TERMS + 1)))
