"""From one object's links to the intervals in which it fell freely.

Against the running drag integral, a passive object's semi-major axis is a nearly straight line whose slope
is β. An outlier leaves the line and returns; a manoeuvre leaves it for good; a held orbit has no slope.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from orbitlife._arrays import Flags, Floats, Integers, Records
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._elements.sets import by_object
from orbitlife._failures import describe_failure

# `stretch` counts up at each manoeuvre and powered phase.
INTERVAL_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("stretch", "i8"),
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
        ("fall_m", "f8"),
        ("noise_m", "f8"),
        ("drag_m", "f8"),
        ("altitude_km", "f8"),
        ("plane", "f4", (5,)),
    ]
)

_SHORTEST_INTERVAL_DAYS, _LONGEST_WAIT_DAYS = 3.0, 30.0
_WANTED_FALL_OVER_NOISE = 10.0
_LEAST_NOISE_M, _UNKNOWN_NOISE_M = 0.3, 15.0
_LEAST_JUMP_M = 40.0
_SIGMAS = 6.0
# The density model is never this many times wrong, even in a storm.
_MOST_MODEL_ERROR = 4.0
# Below LARES, the densest thing in orbit, and above a balloon.
LEAST_PASSIVE_BETA_M2_KG, MOST_PASSIVE_BETA_M2_KG = 4e-4, 25.0
_TYPICAL_BETA_M2_KG = 0.01
# Resonances with the gravity field swing the semi-major axis by tens of metres, which hides a smaller fall.
_TELLING_DRAG_M = 150.0 / _TYPICAL_BETA_M2_KG
_LONGEST_CROSS_TAG_DAYS = 45.0
# Through a set this far off, the drag integral itself is wrong by several per cent.
_SPOILING_OFFSET_M = 3000.0


@dataclass(frozen=True)
class CleanHistory:
    """`powered_mjd` has a row of start and end for each phase of manoeuvres or station keeping."""

    intervals: Records
    outlier_mjd: Floats
    powered_mjd: Floats
    last_good_mjd: float


def clean(links: Records) -> CleanHistory:
    """`links` are one object's, in order, and there is at least one."""
    path = _Path.of(links)
    outlier = _spikes(path)
    trusted = path.without(outlier)
    jumps = _jumps(trusted)
    outlier[~outlier] = _excursions(trusted, jumps)
    trusted = path.without(outlier)
    jumps = _jumps(trusted)

    spoiled = np.zeros(len(jumps), bool)
    far = outlier & (
        np.abs(path.sma_m - np.interp(path.mjd, trusted.mjd, trusted.sma_m)) > _SPOILING_OFFSET_M
    )
    inside = far & (path.mjd > trusted.mjd[0]) & (path.mjd < trusted.mjd[-1])
    spoiled[np.searchsorted(trusted.mjd, path.mjd[inside]) - 1] = True
    intervals = _intervals(trusted, jumps | spoiled)
    intervals["norad_id"] = links["norad_id"][0]

    thrusting = (
        intervals["fall_m"] - _SIGMAS * intervals["noise_m"] > MOST_PASSIVE_BETA_M2_KG * intervals["drag_m"]
    )
    held = _held(intervals) | thrusting
    starts = np.concatenate([trusted.mjd[:-1][jumps], intervals["start_mjd"][held]])
    ends = np.concatenate([trusted.mjd[1:][jumps], intervals["end_mjd"][held]])
    powered = _merged(starts, ends)
    intervals = intervals[~held]
    intervals["stretch"] = np.searchsorted(np.sort(ends), intervals["start_mjd"], side="right")
    return CleanHistory(intervals, path.mjd[outlier], powered, float(trusted.mjd[-1]))


def cleaned_intervals(links: Records) -> Records:
    """The intervals of many objects, from links that are sorted by id and time."""
    intervals = [np.empty(0, INTERVAL_DTYPE)]
    for norad_id, own in by_object(links).items():
        try:
            intervals.append(clean(own).intervals)
        except Exception as error:
            # The object stays out of the fit. Its forecast meets the same fault, and gives it a status.
            describe_failure(norad_id, error)
    return np.concatenate(intervals)


@dataclass(frozen=True)
class _Path:
    """A row for each set. The integrals run from the first."""

    mjd: Floats
    sma_m: Floats
    drag_m: Floats
    drag_altitude: Floats
    drag_plane: Floats
    expected_m: Floats
    noise_m: Floats

    @classmethod
    def of(cls, links: Records) -> "_Path":
        mjd = np.append(links["start_mjd"][0], links["end_mjd"])
        sma_m = np.append(links["start_sma_m"][0], links["end_sma_m"])
        drag_m = _running(links["drag_m"])
        slope = np.maximum(_local_slope(mjd, sma_m, drag_m), 0)
        sma_m = sma_m + _running(RADIATION_PER_BETA * slope * links["sunlight_m"])
        return cls(
            mjd,
            sma_m,
            drag_m,
            _running(links["drag_m"] * links["altitude_km"]),
            _running(links["drag_m"][:, None] * links["plane"]),
            _running(slope * links["drag_m"]),
            _local_noise_m(sma_m, drag_m),
        )

    def without(self, dropped: Flags) -> "_Path":
        return _Path(*(column[~dropped] for column in vars(self).values()))

    @property
    def offset_m(self) -> Floats:
        """The height above the line."""
        return self.sma_m + self.expected_m


def _running(steps: Floats) -> Floats:
    return np.concatenate([np.zeros((1, *steps.shape[1:])), np.cumsum(steps, axis=0)])


def _rolling_median(values: Floats, size: int) -> Floats:
    if len(values) <= size:
        return np.full(len(values), np.median(values))
    return median_filter(values, size | 1, mode="mirror")


def _local_slope(mjd: Floats, sma_m: Floats, drag_m: Floats) -> Floats:
    """For each link, the median slope of the chords of about five days around it."""
    lag = int(np.clip(5 / np.median(np.diff(mjd)), 1, max(len(mjd) // 5, 1)))
    chords = (sma_m[:-lag] - sma_m[lag:]) / np.maximum(drag_m[lag:] - drag_m[:-lag], 1e-12)
    return np.pad(_rolling_median(chords, 9 * lag), ((lag - 1) // 2, lag // 2), mode="edge")


def _local_noise_m(sma_m: Floats, drag_m: Floats) -> Floats:
    """How far sets lie from the chord between their neighbours, as a standard deviation."""
    if len(sma_m) < 5:
        return np.full(len(sma_m), _UNKNOWN_NOISE_M)
    share = (drag_m[1:-1] - drag_m[:-2]) / np.maximum(drag_m[2:] - drag_m[:-2], 1e-12)
    miss = (sma_m[1:-1] - (1 - share) * sma_m[:-2] - share * sma_m[2:]) / np.sqrt(2 - 2 * share * (1 - share))
    return np.maximum(1.48 * np.pad(_rolling_median(np.abs(miss), 25), 1, mode="edge"), _LEAST_NOISE_M)


def _spikes(path: _Path) -> Flags:
    """Up to two sets in a row that leave the line and return. A median filter leaves steps alone."""
    offset_m, falls_m = path.offset_m, np.diff(path.expected_m)
    nearby_m = np.maximum(np.append(falls_m, 0), np.append(0, falls_m))
    return (
        np.abs(offset_m - median_filter(offset_m, 5, mode="nearest"))
        > _SIGMAS * path.noise_m + 0.5 * nearby_m + 10
    )


def _jumps(path: _Path) -> Flags:
    """The links across which the orbit rose, or fell far more than the air can explain."""
    fall_m, expected_m = -np.diff(path.sma_m), np.diff(path.expected_m)
    # A set can lag or lead its epoch's true orbit by a day of decay.
    lag_m = expected_m / np.diff(path.mjd)
    slack_m = np.maximum(_SIGMAS * path.noise_m[1:], _LEAST_JUMP_M) + lag_m
    rose = fall_m < expected_m / (2 * _MOST_MODEL_ERROR) - slack_m
    # Across a long gap, the slope of the few sets nearby proves nothing.
    watched = np.diff(path.mjd) < 2 * _LONGEST_WAIT_DAYS
    return rose | (watched & (fall_m > _MOST_MODEL_ERROR * expected_m + 2 * slack_m))


def _excursions(path: _Path, jumps: Flags) -> Flags:
    """Sets between a jump and its undoing, as when a sibling's are spliced in; and lone sets at the ends."""
    stray = np.zeros(len(path.mjd), bool)
    offset_m, at = path.offset_m, np.flatnonzero(jumps)
    for out, back in pairwise(at):
        size_m = abs(offset_m[out + 1] - offset_m[out])
        brief = path.mjd[back] - path.mjd[out + 1] < _LONGEST_CROSS_TAG_DAYS
        drift_m = 0.3 * (path.expected_m[back + 1] - path.expected_m[out])
        opposed = (offset_m[out + 1] - offset_m[out]) * (offset_m[back + 1] - offset_m[back]) < 0
        if (
            brief
            and opposed
            and not stray[out]
            and abs(offset_m[back + 1] - offset_m[out]) < min(0.3 * size_m + drift_m, 0.7 * size_m)
        ):
            stray[out + 1 : back + 1] = True
    if len(stray) > 4:
        # Nothing confirms a lone last set, unless the object is known to manoeuvre.
        stray[0] = jumps[0] and not jumps[1]
        stray[-1] = jumps[-1] and jumps.sum() <= 1 + 2 * stray[1:-1].any() + jumps[0]
    return stray


def _intervals(path: _Path, barred: Flags) -> Records:
    """Runs of links long enough to stand above the noise, gathered from the newest set backward."""
    mjd, expected_m, noise_m = path.mjd.tolist(), path.expected_m.tolist(), path.noise_m.tolist()
    spans: list[tuple[int, int]] = []
    last = len(mjd) - 1
    for first in range(last - 1, -1, -1):
        days = mjd[last] - mjd[first]
        clear = expected_m[last] - expected_m[first] >= _WANTED_FALL_OVER_NOISE * noise_m[first]
        cornered = first == 0 or barred[first - 1]
        if barred[first]:
            last = first
        elif (
            (days >= _SHORTEST_INTERVAL_DAYS and (clear or cornered))
            or days >= _LONGEST_WAIT_DAYS
            or (clear and cornered and not spans)
        ):
            spans.append((first, last))
            last = first
    start, end = np.array(spans[::-1], int).reshape(-1, 2).T
    return _rows(path, start, end)


def _rows(path: _Path, start: Integers, end: Integers) -> Records:
    rows = np.zeros(len(start), INTERVAL_DTYPE)
    rows["start_mjd"], rows["end_mjd"] = path.mjd[start], path.mjd[end]
    rows["fall_m"] = path.sma_m[start] - path.sma_m[end]
    rows["noise_m"] = np.hypot(path.noise_m[start], path.noise_m[end])
    rows["drag_m"] = path.drag_m[end] - path.drag_m[start]
    rows["altitude_km"] = (path.drag_altitude[end] - path.drag_altitude[start]) / rows["drag_m"]
    rows["plane"] = (path.drag_plane[end] - path.drag_plane[start]) / rows["drag_m"][:, None]
    return rows


def _held(intervals: Records) -> Flags:
    """Intervals that fell less than any passive object does, alone or with enough neighbours to tell."""
    fall_m, drag_m = _running(intervals["fall_m"]), _running(intervals["drag_m"])
    telling_m = np.maximum(_TELLING_DRAG_M, 5 * intervals["noise_m"] / _TYPICAL_BETA_M2_KG)
    index, middle = np.arange(len(intervals)), (drag_m[1:] + drag_m[:-1]) / 2
    first = np.clip(np.searchsorted(drag_m, middle - telling_m / 2) - 1, 0, index)
    last = np.clip(np.searchsorted(drag_m, drag_m[first] + telling_m), index + 1, len(intervals))
    first = np.clip(np.searchsorted(drag_m, drag_m[last] - telling_m) - 1, 0, first)
    window_m = drag_m[last] - drag_m[first]
    held = (window_m >= telling_m) & (fall_m[last] - fall_m[first] < LEAST_PASSIVE_BETA_M2_KG * window_m)
    # One still interval alone is a stale set; one falling interval among still ones is part of the control.
    return np.convolve(np.append(held, False), np.ones(5))[2:-3] >= np.where(held, 2, 3)


def _merged(starts: Floats, ends: Floats) -> Floats:
    """Events less than a month apart make one phase."""
    if len(starts) == 0:
        return np.empty((0, 2))
    starts, ends = np.sort(starts), np.sort(ends)
    breaks = np.flatnonzero(starts[1:] - ends[:-1] > _LONGEST_WAIT_DAYS)
    return np.column_stack([starts[np.append(0, breaks + 1)], ends[np.append(breaks, -1)]])
