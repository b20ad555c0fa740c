"""Telling thrust from drag. A free fall follows the air through storms, seasons and height; thrust does not.

The thresholds were adjusted on real histories of even-numbered launches. benchmarks/thrust.py scores them.
"""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats, Integers, Records
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.medians import SD_PER_MEDIAN_MISS, rolling_median
from orbitlife._constants import DAYS_PER_YEAR

_LEAST_NOISE_M = 0.3  # The scatter of the best tracked spheres.
_UNKNOWN_NOISE_M = 15.0  # That of a poorly tracked object.
_LEAST_SETS_FOR_NOISE = 5  # With fewer, the noise is unknown.
_NOISE_WINDOW_SETS = 25  # The noise is a median over this many.
_CHORD_DAYS = 5.0  # The local slope is a median of chords this long.
_CHORDS_PER_MEDIAN = 9  # It spans this many of their lengths.

LEAST_PASSIVE_BETA_M2_KG = 4e-4  # Below LARES, the densest thing in orbit.
MOST_PASSIVE_BETA_M2_KG = 25.0  # Above a balloon.
# A spacecraft that holds its arrays broadside to the air stays below this. Only sails and foil exceed it.
MOST_SPACECRAFT_BETA_M2_KG = 0.25
_TYPICAL_BETA_M2_KG = 0.01

# Holding. A window lasts until a typical object would have fallen this far, and this many times the noise.
_WINDOW_DAYS = 10.0
_WINDOW_FALL_M = 150.0
_WINDOW_FALL_OVER_NOISE = 20.0
_LEAST_WINDOW_LINKS = 3
# A whole history can tell with less: resonances with the gravity field hide only tens of metres.
_LEAST_TELLING_FALL_M = 30.0
_LEAST_TELLING_DAYS = 2.0
# Where a typical object loses this much a day, nothing denser than a solid metal sphere has ever flown.
_DENSE_AIR_M_DAY = 3.0
_LEAST_LOW_BETA_M2_KG = 1.2e-3
# Where it loses less than this, sunlight and heat can cancel the drag.
_THIN_AIR_M_DAY = 0.5
# Small burns scatter the sets by more than tracking does, and undo a good share of the fall.
_ROUGH_NOISE_M = 4.0
_ROUGH_FALL_OVER_NOISE = 8.0
_ROUGH_RISE_SHARE = 0.25
# Where a typical object loses less than this a day, resonances look the same.
_ROUGH_AIR_M_DAY = 1.5
_LEAST_SMALL_RISE_M = 15.0  # Resonances lift an orbit by less from one set to the next.
_SMALL_RISE_OVER_NOISE = 3.0  # Two sets above two others by this are hardly ever chance.
_LEAST_SMALL_RISES = 3  # Two may be faults of the tracking.
_SMALL_RISES_DAYS = 60.0  # A craft that burns less often falls freely in between.
_KEPT_BAND_M = 1000.0  # A craft on station may drift this far before it burns.
# Raising: more than resonances give, and than sunlight gives to foil.
_CLEAR_RISE_M = 300.0
_CLEAR_OVER_NOISE = 6.0
_FOIL_M2_KG = 2.0
_LEAST_CLIMB_M_DAY = 10.0

# Lowering. The air thickens over a descent of this depth. In a longer time the model's error may hide that.
_DESCENTS_M = (25e3, 70e3)
_SHORTEST_DESCENT_DAYS = 5.0
_LONGEST_DESCENT_DAYS = 200.0
_LEAST_THICKENING = 1.8
_LEAST_NET_SHARE = 0.9
# The fall's rate goes as the air's density to a power: 1 for drag, 0 for steady thrust.
_MOST_POWER_OF_THRUST = 0.25
_LEAST_POWER_OF_DRAG = 0.5
_POWER_SIGMAS = 2.0
_DESCENT_PARTS = 4
_LEAST_DESCENT_LINKS = _DESCENT_PARTS
_MOST_TURNED_BETA_M2_KG = 0.15  # CubeSats without engines that steer by drag reach this.
_MOST_UNEVENNESS = 1.15  # They never keep their rate within this factor.
# Sets less far apart than this show mostly their own noise.
_RATE_DAYS = 1.5
_SLOW_THRUST_M_DAY = 100.0  # Electric thrusters lower an orbit by 0.1 to 10 km a day.
_BRISK_THRUST_M_DAY = 1500.0  # Little debris falls as fast as this.
# A fall of this rate starts or stops at once if the links beside it show a β this many times less.
_ABRUPT_THRUST_M_DAY = 500.0
_ABRUPT_FACTOR = 4.0
_LINKS_BESIDE = 3

# Beside steady thrust, a stretch has to prove that it is a free fall.
_LEAST_COAST_DAYS = 10.0
_LEAST_COAST_FALL_OVER_NOISE = 15.0
_SHORT_COAST_DAYS = 45.0
_MOST_COAST_CHANGE = 2.0
# Scatter beyond this comes from the burns nearby, or from the model's error.
_MOST_SET_NOISE_M = 60.0


@dataclass(frozen=True)
class DragPath:
    """A row for each set. The integrals run from the first, and `expected_m` is that of the local slope."""

    mjd: Floats
    sma_m: Floats
    drag_m: Floats
    sunlight_m: Floats
    drag_altitude: Floats
    drag_plane: Floats
    expected_m: Floats
    noise_m: Floats

    @classmethod
    def of(cls, links: Records) -> "DragPath":
        mjd = np.append(links["start_mjd"][0], links["end_mjd"])
        sma_m = np.append(links["start_sma_m"][0], links["end_sma_m"])
        drag_m = running(links["drag_m"])
        slope = np.maximum(_local_slope(mjd, sma_m, drag_m), 0)
        sma_m = sma_m + running(RADIATION_PER_BETA * slope * links["sunlight_m"])
        return cls(
            mjd,
            sma_m,
            drag_m,
            running(links["sunlight_m"]),
            running(links["drag_m"] * links["altitude_km"]),
            running(links["drag_m"][:, None] * links["plane"]),
            running(slope * links["drag_m"]),
            _local_noise_m(sma_m, drag_m),
        )

    def without(self, dropped: Flags) -> "DragPath":
        return DragPath(*(column[~dropped] for column in vars(self).values())) if dropped.any() else self

    @property
    def offset_m(self) -> Floats:
        """The height above the line."""
        return self.sma_m + self.expected_m


def running(steps: Floats) -> Floats:
    """The sums of the first none, one, two and so on of `steps`."""
    return np.concatenate([np.zeros((1, *steps.shape[1:])), np.cumsum(steps, axis=0)])


def _local_slope(mjd: Floats, sma_m: Floats, drag_m: Floats) -> Floats:
    """For each link, the median slope of the chords of about five days around it."""
    lag = int(np.clip(_CHORD_DAYS / np.median(np.diff(mjd)), 1, max(len(mjd) // 5, 1)))
    chords = (sma_m[:-lag] - sma_m[lag:]) / np.maximum(drag_m[lag:] - drag_m[:-lag], 1e-12)
    return np.pad(rolling_median(chords, _CHORDS_PER_MEDIAN * lag), ((lag - 1) // 2, lag // 2), mode="edge")


def _local_noise_m(sma_m: Floats, drag_m: Floats) -> Floats:
    """How far sets lie from the chord between their neighbours, as a standard deviation."""
    if len(sma_m) < _LEAST_SETS_FOR_NOISE:
        return np.full(len(sma_m), _UNKNOWN_NOISE_M)
    share = (drag_m[1:-1] - drag_m[:-2]) / np.maximum(drag_m[2:] - drag_m[:-2], 1e-12)
    miss = (sma_m[1:-1] - (1 - share) * sma_m[:-2] - share * sma_m[2:]) / np.sqrt(2 - 2 * share * (1 - share))
    typical_m = np.pad(rolling_median(np.abs(miss), _NOISE_WINDOW_SETS), 1, mode="edge")
    return np.maximum(SD_PER_MEDIAN_MISS * typical_m, _LEAST_NOISE_M)


def powered_links(path: DragPath, burns: Flags, kept: Flags) -> Flags:
    """The links across which an engine ran: the single `burns`, and all holding, raising and lowering.

    `kept` are those between repeated small rises.
    """
    held = kept | _held(path, burns)
    steady = held | _raised(path, burns) | _ignoring_the_air(path)
    fall_m, drag_m = -np.diff(path.sma_m), np.diff(path.drag_m)
    fast = fall_m > MOST_SPACECRAFT_BETA_M2_KG * drag_m
    if np.any(fast & (fall_m > _CLEAR_RISE_M)):
        for first, last in _runs(fast, bridged=1):
            steady[first:last] |= _is_thrust(path, first, last, steady)
    clear_m = fall_m - _CLEAR_OVER_NOISE * path.noise_m[1:] - _CLEAR_RISE_M
    steady |= clear_m > MOST_PASSIVE_BETA_M2_KG * drag_m + _FOIL_M2_KG * np.abs(np.diff(path.sunlight_m))
    powered = steady | burns
    if powered.any():
        for first, last in _runs(~powered):
            beside_steady = bool(steady[max(first - _LINKS_BESIDE, 0) : last + _LINKS_BESIDE].any())
            powered[first:last] = _on_station(path, first, last, held) or not _is_coast(
                path, first, last, beside_steady
            )
    return powered


def station_keeping_mjd(path: DragPath) -> Floats:
    """A row of start and end for each series of small, lasting rises in air that should bring a fall."""
    offset_m, mjd = path.offset_m, path.mjd
    at = np.arange(1, len(mjd) - 2)
    lasting_m = np.minimum(offset_m[at + 1], offset_m[at + 2]) - np.maximum(offset_m[at - 1], offset_m[at])
    rise_m = np.minimum(lasting_m, np.diff(path.sma_m)[at])
    sunlight_m = (
        np.abs(np.diff(path.sunlight_m)) * np.diff(path.expected_m) / np.maximum(np.diff(path.drag_m), 1e-12)
    )
    rose = (
        rise_m > np.maximum(_LEAST_SMALL_RISE_M, _SMALL_RISE_OVER_NOISE * path.noise_m[at]) + sunlight_m[at]
    )
    typical_m = _TYPICAL_BETA_M2_KG * np.diff(path.drag_m)
    at = at[rose & (rise_m < _CLEAR_RISE_M) & (typical_m > _ROUGH_AIR_M_DAY * np.diff(mjd))[at]]
    at = at[np.diff(at, prepend=-1) > 1]
    starts, ends = mjd[at[: 1 - _LEAST_SMALL_RISES]], mjd[at[_LEAST_SMALL_RISES - 1 :] + 1]
    return np.column_stack([starts, ends])[ends - starts < _SMALL_RISES_DAYS]


def follows_air(path: DragPath, first: int, last: int) -> bool:
    """Whether the fall between two sets is shown to quicken and slacken with the air's density."""
    power, sd = _power_of_air(path, first, last)
    return power - _POWER_SIGMAS * sd > _LEAST_POWER_OF_DRAG


def _power_of_air(path: DragPath, first: int, last: int) -> tuple[float, float]:
    """The power of the air's density that the fall's rate follows between two sets, and its deviation."""
    mjd = path.mjd[first : last + 1]
    at = first + np.unique(np.floor((mjd - mjd[0]) / _RATE_DAYS), return_index=True)[1]
    if len(at) <= _LEAST_DESCENT_LINKS:
        return 1.0, np.inf
    days = np.diff(path.mjd[at])
    rate = -np.diff(path.sma_m[at]) / days
    if not rate.mean() > 0:
        return 0.0, np.inf
    air, fall = np.log(np.diff(path.drag_m[at]) / days), np.log(np.maximum(rate, rate.mean() / 100))
    air, fall = air - air.mean(), fall - fall.mean()
    spread = max(air @ air, 1e-12)
    power = air @ fall / spread
    return float(power), float(np.sqrt(np.sum((fall - power * air) ** 2) / (len(air) - 2) / spread))


def _held(path: DragPath, burns: Flags) -> Flags:
    """The links of every window that fell less than a passive object does. Single burns are left out."""
    step_m = np.where(burns, 0, -np.diff(path.sma_m))
    fallen_m, risen_m = running(step_m), running(np.maximum(-step_m, 0))
    typical_m = running(np.where(burns, 0, _TYPICAL_BETA_M2_KG * np.diff(path.drag_m)))
    wanted_m = np.maximum(_WINDOW_FALL_M, _WINDOW_FALL_OVER_NOISE * path.noise_m)
    ends = np.maximum(
        np.searchsorted(typical_m, typical_m + wanted_m), np.searchsorted(path.mjd, path.mjd + _WINDOW_DAYS)
    )
    first, last = _windows(np.maximum(ends, np.arange(len(ends)) + min(_LEAST_WINDOW_LINKS, len(step_m))))
    if len(step_m) > 2 * _LEAST_DESCENT_LINKS and len(first) == 1:
        # The fall over a lone window must not hang on its first or last set.
        first, last = first + np.array([0, 1, 0]), last - np.array([0, 0, 1])

    fall_m, rise_m, air_m = (each[last] - each[first] for each in (fallen_m, risen_m, typical_m))
    days, noise_m = path.mjd[last] - path.mjd[first], path.noise_m[(first + last) // 2]
    beta_m2_kg = _TYPICAL_BETA_M2_KG * fall_m / np.maximum(air_m, 1e-12)
    dense = air_m > _DENSE_AIR_M_DAY * days
    still = beta_m2_kg < np.where(dense, _LEAST_LOW_BETA_M2_KG, LEAST_PASSIVE_BETA_M2_KG)
    rough = (noise_m > _ROUGH_NOISE_M) & (fall_m < _ROUGH_FALL_OVER_NOISE * noise_m)
    rough &= rise_m > _ROUGH_RISE_SHARE * fall_m
    telling = np.where(dense, air_m > _LEAST_TELLING_FALL_M, air_m > _WINDOW_FALL_M + _THIN_AIR_M_DAY * days)
    rough &= air_m > np.maximum(_LEAST_TELLING_FALL_M, _ROUGH_AIR_M_DAY * days)
    held = (days > _LEAST_TELLING_DAYS) & ((still & telling) | rough)
    return _covered(first[held], last[held], len(step_m))


def _raised(path: DragPath, burns: Flags) -> Flags:
    """The links of every window with a clear rise, which shows however thin the air is."""
    risen_m = running(np.where(burns, 0, np.diff(path.sma_m)))
    first, last = _windows(np.searchsorted(path.mjd, path.mjd + _WINDOW_DAYS))
    sunlight_m = _FOIL_M2_KG * np.abs(path.sunlight_m[last] - path.sunlight_m[first])
    least_m = _CLEAR_RISE_M + _CLEAR_OVER_NOISE * path.noise_m[last] + sunlight_m
    days = path.mjd[last] - path.mjd[first]
    rose = risen_m[last] - risen_m[first] > least_m + _LEAST_CLIMB_M_DAY * days
    return _covered(first[rose], last[rose], len(burns))


def _ignoring_the_air(path: DragPath) -> Flags:
    """The links of every descent whose lower half met much thicker air than its upper, and fell no faster."""
    ignoring = np.zeros(len(path.mjd) - 1, bool)
    fallen_m = running(np.maximum(-np.diff(path.sma_m), 0))
    for depth_m in _DESCENTS_M:
        if fallen_m[-1] < depth_m or len(ignoring) < _LEAST_DESCENT_LINKS:
            break
        ends = np.searchsorted(fallen_m, fallen_m + depth_m)
        first, last = _windows(np.maximum(ends, np.arange(len(ends)) + _LEAST_DESCENT_LINKS))
        days = path.mjd[last] - path.mjd[first]
        usable = (days > _SHORTEST_DESCENT_DAYS) & (days < _LONGEST_DESCENT_DAYS)
        usable &= path.sma_m[first] - path.sma_m[last] > _LEAST_NET_SHARE * (fallen_m[last] - fallen_m[first])
        first, last = first[usable], last[usable]
        steady = _fell_steadily(path, first, last)
        ignoring |= _covered(first[steady], last[steady], len(ignoring))
    return ignoring


def _fell_steadily(path: DragPath, first: Integers, last: Integers) -> Flags:
    """Which descents kept their rate as the air thickened.

    Turning a spacecraft edge-on can do that by chance, so where drag could explain the rate, every part
    of the descent has to keep it.
    """
    edges = first + (last - first) * np.arange(_DESCENT_PARTS + 1)[:, None] // _DESCENT_PARTS
    halves = edges[:: _DESCENT_PARTS // 2]
    upper_air, lower_air = np.diff(path.drag_m[halves], axis=0) / np.diff(path.mjd[halves], axis=0)
    upper, lower = -np.diff(path.sma_m[halves], axis=0) / np.diff(path.mjd[halves], axis=0)
    with np.errstate(all="ignore"):
        steady = np.abs(np.log(lower / upper)) < _MOST_POWER_OF_THRUST * np.log(lower_air / upper_air)
    parts = -np.diff(path.sma_m[edges], axis=0) / np.diff(path.mjd[edges], axis=0)
    even = parts.max(axis=0) < _MOST_UNEVENNESS * parts.min(axis=0)
    beyond_drag = upper > _MOST_TURNED_BETA_M2_KG * upper_air
    return steady & (lower_air > _LEAST_THICKENING * upper_air) & (even | beyond_drag)


def _is_thrust(path: DragPath, first: int, last: int, steady: Flags) -> bool:
    """Whether a fall too fast for any spacecraft's drag is thrust, and not that of a sail or of foil.

    Drag has to be proved where the object was powered before, or where the fall starts or stops at once.
    """
    fall_m, drag_m = path.sma_m[first] - path.sma_m[last], path.drag_m[last] - path.drag_m[first]
    rate_m_day = fall_m / (path.mjd[last] - path.mjd[first])
    if fall_m < MOST_SPACECRAFT_BETA_M2_KG * drag_m + _CLEAR_RISE_M or rate_m_day < _SLOW_THRUST_M_DAY:
        return False
    sides = ((max(first - _LINKS_BESIDE, 0), first), (last, min(last + _LINKS_BESIDE, len(steady))))
    abrupt = any(
        (path.sma_m[start] - path.sma_m[end]) * drag_m * _ABRUPT_FACTOR
        < fall_m * (path.drag_m[end] - path.drag_m[start])
        for start, end in sides
        if path.mjd[end] - path.mjd[start] > 1
    )
    if steady[: last + 1].any() or (abrupt and rate_m_day > _ABRUPT_THRUST_M_DAY):
        return not follows_air(path, first, last)
    power, sd = _power_of_air(path, first, last)
    doubt = 0 if rate_m_day > _BRISK_THRUST_M_DAY else _POWER_SIGMAS * sd
    return power + doubt < _LEAST_POWER_OF_DRAG


def _on_station(path: DragPath, first: int, last: int, held: Flags) -> bool:
    """Whether a short stretch within a year of holding never left the band that a craft on station keeps."""
    start_mjd, end_mjd = path.mjd[first], path.mjd[last]
    near = (path.mjd[1:] > start_mjd - DAYS_PER_YEAR) & (path.mjd[:-1] < end_mjd + DAYS_PER_YEAR)
    within = path.sma_m[first] - path.sma_m[last] < _KEPT_BAND_M
    return bool(end_mjd - start_mjd < _SHORT_COAST_DAYS and within and held[near].any())


def _is_coast(path: DragPath, first: int, last: int, beside_steady: bool) -> bool:
    """Whether a stretch between powered links is a free fall. Beside steady thrust it has more to prove."""
    days, fall_m = path.mjd[last] - path.mjd[first], path.sma_m[first] - path.sma_m[last]
    noise_m = min(float(np.median(path.noise_m[first : last + 1])), _MOST_SET_NOISE_M)
    if days >= _SHORT_COAST_DAYS:
        return not beside_steady or bool(fall_m > _CLEAR_OVER_NOISE * noise_m)
    clear = fall_m > _LEAST_COAST_FALL_OVER_NOISE * noise_m
    if not beside_steady:
        typical_m = _TYPICAL_BETA_M2_KG * (path.drag_m[last] - path.drag_m[first])
        return bool(clear or noise_m < _ROUGH_NOISE_M or typical_m < _DENSE_AIR_M_DAY * days)
    if days < _LEAST_COAST_DAYS or last - first < 2 or not clear:
        return False
    at = np.unique(np.linspace(first, last, 4).round().astype(int))
    slopes = -np.diff(path.sma_m[at]) / np.diff(path.drag_m[at])
    return bool(slopes.max() < _MOST_COAST_CHANGE * slopes.min())


def _windows(ends: Integers) -> tuple[Integers, Integers]:
    """The first and last set of the windows that fit, given each set's end; else the whole history's."""
    first = np.flatnonzero(ends < len(ends))
    return (first, ends[first]) if len(first) else (np.array([0]), np.array([len(ends) - 1]))


def _covered(first: Integers, last: Integers, links: int) -> Flags:
    edges = np.bincount(first, minlength=links + 1) - np.bincount(last, minlength=links + 1)
    return np.cumsum(edges)[:-1] > 0


def _runs(flags: Flags, bridged: int = 0) -> list[tuple[int, int]]:
    """The first and last set of each run of flagged links. Up to `bridged` other links do not end a run."""
    at = np.flatnonzero(flags)
    if len(at) == 0:
        return []
    breaks = np.flatnonzero(np.diff(at) > 1 + bridged)
    return list(
        zip(at[np.append(0, breaks + 1)].tolist(), (at[np.append(breaks, -1)] + 1).tolist(), strict=True)
    )
