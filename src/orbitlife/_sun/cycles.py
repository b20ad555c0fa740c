"""Solar cycles as a few figures each, measured on the sunspot record.

A *level* is the square root of the sunspot number, whose scatter is about the same at any phase.
"""

from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import find_peaks

from orbitlife._arrays import Floats, Records

QUARTER_DAYS = 365.25 / 4
SHAPE_TERMS = 6

# A cycle runs from minimum to minimum. Its level is a line between those of the minima, plus `shape` times
# the sines of 1 to 6 half turns. `scatter` is that of the quarters about this curve, and `memory` the
# correlation between neighbours.
CYCLE_DTYPE = np.dtype(
    [
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
        ("start_level", "f8"),
        ("end_level", "f8"),
        ("shape", "f8", (SHAPE_TERMS,)),
        ("scatter", "f8"),
        ("memory", "f8"),
    ]
)

_SMOOTHING_MONTHS, _SHORTEST_CYCLE_MONTHS = 5.0, 96
# A minimum is plain only once the next cycle has begun to rise.
_RECOGNISED_AFTER_DAYS = 548


def measure_cycles(mjd: Floats, sunspots: Floats) -> Records:
    """Return the whole cycles in a series of monthly sunspot numbers."""
    smooth = np.sqrt(gaussian_filter1d(sunspots, _SMOOTHING_MONTHS, mode="nearest"))
    minima = find_peaks(-smooth, distance=_SHORTEST_CYCLE_MONTHS, prominence=2)[0]
    quarterly = np.sqrt(np.convolve(sunspots, np.ones(3) / 3, "same"))
    cycles = np.zeros(max(len(minima) - 1, 0), CYCLE_DTYPE)
    for index, (first, last) in enumerate(pairwise(minima)):
        phase = np.linspace(0, 1, last - first + 1)
        above = quarterly[first : last + 1] - np.interp(phase, [0, 1], smooth[[first, last]])
        shape = np.linalg.lstsq(sines(phase), above)[0]
        miss = above - sines(phase) @ shape
        memory = miss[3:] @ miss[:-3] / (miss @ miss)
        cycles[index] = (mjd[first], mjd[last], smooth[first], smooth[last], shape, miss.std(), memory)
    return cycles


def known_cycles(cycles: Records, mjd: float) -> Records:
    return cycles[cycles["end_mjd"] + _RECOGNISED_AFTER_DAYS <= mjd]


def sines(phase: Floats) -> Floats:
    return np.sin(np.pi * np.outer(phase, np.arange(1, SHAPE_TERMS + 1)))
