"""The model-dependent coefficient B of pairs of element sets, and the filters on them."""

from enum import IntEnum

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._config.study import Filters
from orbitlife._study.drag_integral import binding_m2_s2, mean_altitude_km
from orbitlife._time import to_mjd

# Many histories just stop. Only one that was followed this far down has re-entered.
REENTERED_BELOW_KM = 300.0

PAIR_DTYPE = np.dtype([("start_mjd", "f8"), ("end_mjd", "f8"), ("b_m2_kg", "f8"), ("verdict", "i1")])


class Verdict(IntEnum):
    KEPT = 0
    NOT_DECAYING = 1
    NEAR_REENTRY = 2
    TOO_ECCENTRIC = 3
    POWERED = 4


def reentry_mjd(sets: Records) -> float:
    """The last set's epoch, or NaN if the history ends while the object is still high."""
    return float(to_mjd(sets["epoch"][-1])) if mean_altitude_km(sets[-1:])[0] < REENTERED_BELOW_KM else np.nan


def too_eccentric(sets: Records, filters: Filters) -> Flags:
    """Return a flag for each gap between sets."""
    return np.maximum(sets["eccentricity"][:-1], sets["eccentricity"][1:]) > filters.max_eccentricity


def filtered_pairs(
    sets: Records, gap_integrals_kg_s2: Floats, filters: Filters, powered_gaps: Flags | None = None
) -> Records:
    """Each set paired with the first one at least `pair_days` later, where the drag between them is known."""
    epochs = to_mjd(sets["epoch"])
    last = np.searchsorted(epochs, epochs + filters.pair_days)
    first = np.flatnonzero(last < len(sets))
    last = last[first]

    def between(gap_values: np.ndarray) -> Floats:
        running = np.concatenate([[0.0], np.cumsum(gap_values)])
        return running[last] - running[first]

    eccentric = between(too_eccentric(sets, filters)) > 0
    known = between(np.isnan(gap_integrals_kg_s2)) == 0
    binding = binding_m2_s2(sets)
    pairs = np.zeros(len(first), PAIR_DTYPE)
    pairs["start_mjd"], pairs["end_mjd"] = epochs[first], epochs[last]
    integrals = np.where(known, between(np.nan_to_num(gap_integrals_kg_s2)), np.nan)
    pairs["b_m2_kg"] = (binding[last] - binding[first]) / integrals
    # Later verdicts override earlier ones.
    pairs["verdict"][~(pairs["b_m2_kg"] > 0)] = Verdict.NOT_DECAYING
    if powered_gaps is not None:
        pairs["verdict"][between(powered_gaps) > 0] = Verdict.POWERED
    pairs["verdict"][eccentric] = Verdict.TOO_ECCENTRIC
    pairs["verdict"][epochs[last] > reentry_mjd(sets) - filters.reentry_margin_days] = Verdict.NEAR_REENTRY
    return pairs[known | eccentric]
