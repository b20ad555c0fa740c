"""Thinning dense histories to what the fit needs.

Time is cut into bins of several widths. For each width, an object keeps the last set of each of its newest
occupied bins, as backups keep so many dailies and so many monthlies. So a sparse history stays whole, a dense
one never outgrows a bound, and the result does not depend on the order in which sets arrive.
"""

import math

import numpy as np

from orbitlife._arrays import Flags, Records
from orbitlife._time import to_mjd

# Bins kept, by their width in days. The fit joins sets into intervals of 3 to 40 days, so closer sets help
# only near the end, where they show an outlier or a burn. The widest serve β alone, whose memory is 11 years.
_BINS_BY_WIDTH_DAYS = {0.25: 3, 1.0: 10, 4.0: 32, 16.0: 24, 32.0: 72, 256.0: 40}
# About the public catalogue. Half as many objects can afford twice the bins.
_MANY_OBJECTS = 2**15
# Bins start at another time for each object, so that the objects together still sample every day.
_STAGGER_DAYS = 256 * (5**0.5 - 1) / 2


def generosity(objects: int) -> int:
    """Return the factor on the numbers of bins. It never grows as objects join."""
    return 2 ** max(math.floor(math.log2(_MANY_OBJECTS / max(objects, 1))), 0)


def needed(sets: Records, factor: int) -> Flags:
    """Return which of the sets, sorted by id and epoch, stay. An object's last set always does."""
    ids = sets["norad_id"]
    days = to_mjd(sets["epoch"]) + ids * _STAGGER_DAYS % 256
    ends_object = np.append(ids[1:] != ids[:-1], True)[: len(ids)]
    own_last = np.flatnonzero(ends_object)[np.cumsum(ends_object) - ends_object]
    kept = np.zeros(len(sets), bool)
    for width_days, bins in _BINS_BY_WIDTH_DAYS.items():
        ends_bin = ends_object | (np.diff(np.floor(days / width_days), append=0) != 0)
        ended = np.cumsum(ends_bin)
        kept |= ends_bin & (ended[own_last] - ended < bins * factor)
    return kept


def count_objects(sets: Records) -> int:
    """Return the number of objects among sets that are sorted by id."""
    return int(np.count_nonzero(np.diff(sets["norad_id"]))) + (len(sets) > 0)
