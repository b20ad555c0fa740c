"""The robust statistics that the fits share."""

import numpy as np
from scipy.ndimage import median_filter

from orbitlife._arrays import Floats

# A normal law's standard deviation over its median absolute miss.
SD_PER_MEDIAN_MISS = 1.48


def weighted_median(values: Floats, weight: Floats) -> float:
    order = np.argsort(values)
    return float(np.interp(weight.sum() / 2, np.cumsum(weight[order]) - weight[order] / 2, values[order]))


def rolling_median(values: Floats, size: int) -> Floats:
    """Return the median of about `size` values around each, or of all if there are no more."""
    if len(values) <= size:
        return np.full(len(values), np.median(values))
    return median_filter(values, size | 1, mode="mirror")
