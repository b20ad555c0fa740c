"""Means over the recent past, by which two moments of a series are compared."""

import numpy as np

from orbitlife._arrays import Floats, Integers


def window_means(series: Floats, ends: Integers, edges: Integers) -> Floats:
    """Return a row for each of `ends`: the means between `edges`, which count steps back from it."""
    total = np.append(0.0, np.cumsum(series))
    return -np.diff(total[ends[:, None] - edges], axis=1) / np.diff(edges)
