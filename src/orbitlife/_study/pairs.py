"""The model-dependent coefficient B of pairs of element sets, from an energy balance, and its filters."""

from enum import IntEnum

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._config.study import Filters
from orbitlife._constants import (
    EARTH_RADIUS_M,
    EARTH_ROTATION_RAD_S,
    MU_M3_S2,
    RAD_S_PER_REV_DAY,
    SECONDS_PER_DAY,
)
from orbitlife._environment.atmosphere import Air, Atmosphere
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._time import to_mjd

LONGEST_GAP_DAYS = 20.0
_SCALE_HEIGHT_KM = 35.0
_GAPS_PER_BATCH = 250

# Many histories just stop. Only one that was followed this far down has re-entered.
REENTERED_BELOW_KM = 300.0

PAIR_DTYPE = np.dtype([("start_mjd", "f8"), ("end_mjd", "f8"), ("b_m2_kg", "f8"), ("verdict", "i1")])


def binding_m2_s2(sets: Records) -> Floats:
    """μ/a, or (μn)^(2/3). Drag raises it by β∫ρv³F dt."""
    return (MU_M3_S2 * sets["mean_motion_rev_day"] * RAD_S_PER_REV_DAY) ** (2 / 3)


def mean_altitude_km(sets: Records) -> Floats:
    return (MU_M3_S2 / binding_m2_s2(sets) - EARTH_RADIUS_M) / 1e3


def drag_power(states_m: Floats, air: Air) -> Floats:
    """ρv³F, where F = (1 − rω cos i / v)² allows for the turning air."""
    position, velocity = states_m[:, :3], states_m[:, 3:]
    speed = np.linalg.norm(velocity, axis=1)
    momentum = np.cross(position, velocity)
    cos_inclination = momentum[:, 2] / np.linalg.norm(momentum, axis=1)
    wind = 1 - np.linalg.norm(position, axis=1) * EARTH_ROTATION_RAD_S * cos_inclination / speed
    return air.density_kg_m3 * speed**3 * wind**2


def gap_integrals_kg_s2(sets: Records, atmosphere: Atmosphere, wanted: np.ndarray | None = None) -> Floats:
    """∫ρv³F dt from each set to the next, along SGP4, for the `wanted` gaps.

    NaN where the gap is too long to bridge, SGP4 fails, or the weather is not on record.
    Each value depends on its two sets alone, so new sets leave the earlier values as they were.
    """
    epochs = to_mjd(sets["epoch"])
    lengths_days = np.diff(epochs)
    usable = (
        (lengths_days <= LONGEST_GAP_DAYS)
        & (epochs[:-1] >= atmosphere.weather.first_mjd)
        & (epochs[1:] <= atmosphere.weather.end_mjd)
    )
    counts = np.ceil(lengths_days * sets["mean_motion_rev_day"][:-1] * _samples_per_orbit(sets[:-1]))
    counts = np.maximum(counts, 1).astype(np.int64)
    integrals = np.full(len(lengths_days), np.nan)
    gaps = np.flatnonzero(usable if wanted is None else usable & wanted)
    for first in range(0, len(gaps), _GAPS_PER_BATCH):
        batch = gaps[first : first + _GAPS_PER_BATCH]
        starts = np.cumsum(counts[batch]) - counts[batch]
        gap = np.repeat(batch, counts[batch])
        place = np.arange(len(gap)) - np.repeat(starts, counts[batch])
        mjd = epochs[gap] + (place + 0.5) / counts[gap] * lengths_days[gap]
        states_m = sgp4_states(sets[batch[0] : batch[-1] + 2], mjd, LONGEST_GAP_DAYS / 2)
        known = np.isfinite(states_m[:, 0])
        power = np.full(len(mjd), np.nan)
        power[known] = drag_power(states_m[known], atmosphere.sample(mjd[known], states_m[known, :3]))
        integrals[batch] = (
            np.add.reduceat(power, starts) / counts[batch] * lengths_days[batch] * SECONDS_PER_DAY
        )
    return integrals


def _samples_per_orbit(sets: Records) -> Floats:
    # Even spacing integrates a periodic function exactly up to this harmonic. The drag of an eccentric
    # orbit gathers at perigee, in a peak that narrows as the root of its swing in scale heights.
    swing_km = (mean_altitude_km(sets) + EARTH_RADIUS_M / 1e3) * sets["eccentricity"]
    return 5 + 3 * np.sqrt(swing_km / _SCALE_HEIGHT_KM)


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
