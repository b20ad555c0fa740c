"""From one object's links to the intervals in which it fell freely.

Against the running drag integral, a passive object's semi-major axis is a nearly straight line whose slope
is β. An outlier leaves the line and returns; a manoeuvre leaves it for good; a held orbit has no slope.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import median_filter

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._ballistic.thrust import DragPath, follows_air, powered_links, station_keeping_mjd
from orbitlife._elements.sets import by_object
from orbitlife._errors import describe_failure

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

_SHORTEST_INTERVAL_DAYS = 3.0  # The thesis's shortest pair of sets.
_LONGEST_WAIT_DAYS = 30.0  # A month.
_WANTED_FALL_OVER_NOISE = 10.0
# Resonances with the gravity field move the semi-major axis by less than these between two sets.
_LEAST_JUMP_M = 40.0
_LEAST_SPIKE_M = 10.0
# Heat and reflected light move high rocket bodies and debris by up to this, in either direction.
_CREEP_M_DAY = 2.0
_SIGMAS = 6.0
# The density model is never this many times wrong, even in a storm.
_MOST_MODEL_ERROR = 4.0
_LINK_ERROR = 0.5  # The model's usual error over one link.
_DRIFT_ERROR = 0.3  # Its usual error over the weeks of a cross-tag.
_UNDONE_SHARE = 0.3  # A jump counts as undone if this share of it is left.
_MOST_UNDONE_SHARE = 0.7  # Where the air has drifted, up to this share.
_LONGEST_CROSS_TAG_DAYS = 45.0
# Through a set this far off, the drag integral itself is wrong by several per cent.
_SPOILING_OFFSET_M = 3000.0
_GAP_OVER_SPACING = 10.0  # Sets this many times their usual time apart have a gap between them.
_LEAST_LINKS_BEFORE_GAP = 5  # In two months, as weekly sets give.
_HIDDEN_FALL_OVER_NOISE = 3.0  # The noise of the sets hides no more of a fall.


@dataclass(frozen=True)
class CleanHistory:
    """`powered_mjd` has a row of start and end for each phase of manoeuvres or station keeping.

    `good_sets` counts the sets that are no outliers. `follows_air` says that the fall since the last
    powered phase is shown to go with the air's density, and `most_beta_m2_kg` is the most that it allows.
    `path` runs through the good sets.
    """

    intervals: Records
    outlier_mjd: Floats
    powered_mjd: Floats
    last_good_mjd: float
    good_sets: int
    follows_air: bool
    most_beta_m2_kg: float
    path: DragPath

    def follows_air_over(self, intervals: Records) -> bool:
        first, last = np.searchsorted(self.path.mjd, [intervals["start_mjd"][0], intervals["end_mjd"][-1]])
        return follows_air(self.path, int(first), int(last))

    def powered_from(self, mjd: float) -> "CleanHistory":
        """The history with everything after a time taken for thrust."""
        starts, ends = self.powered_mjd[self.powered_mjd[:, 0] < mjd].T
        return replace(
            self,
            intervals=self.intervals[self.intervals["end_mjd"] <= mjd],
            powered_mjd=_merged(np.append(starts, mjd), np.append(ends, self.last_good_mjd)),
            follows_air=False,
            most_beta_m2_kg=np.inf,
        )


def clean(links: Records) -> CleanHistory:
    """Return the intervals of free fall in one object's links, which are in order, and what was left out."""
    path = DragPath.of(links)
    outlier = _spikes(path)
    if np.sum(~outlier) < 2:
        outlier[:] = False
    trusted = path.without(outlier)
    jumps = _jumps(trusted)
    if 0 < np.sum(stray := _excursions(trusted, jumps)) <= len(stray) - 2:
        outlier[~outlier] = stray
        trusted = path.without(outlier)
        jumps = _jumps(trusted)

    spoiled = np.zeros(len(jumps), bool)
    far = outlier & (
        np.abs(path.sma_m - np.interp(path.mjd, trusted.mjd, trusted.sma_m)) > _SPOILING_OFFSET_M
    )
    inside = far & (path.mjd > trusted.mjd[0]) & (path.mjd < trusted.mjd[-1])
    spoiled[np.searchsorted(trusted.mjd, path.mjd[inside]) - 1] = True
    kept = np.zeros(len(jumps), bool)
    # The peaks of a sawtooth pass for outliers, so all sets are searched for it.
    for start_mjd, end_mjd in station_keeping_mjd(path):
        kept |= (trusted.mjd[1:] > start_mjd) & (trusted.mjd[:-1] < end_mjd)
    powered = powered_links(trusted, jumps, kept)
    intervals = _intervals(trusted, powered | spoiled)
    intervals["norad_id"] = links["norad_id"][0]
    starts, ends = trusted.mjd[:-1][powered], trusted.mjd[1:][powered]
    intervals["stretch"] = np.searchsorted(ends, intervals["start_mjd"], side="right")
    coasting_from = int(np.flatnonzero(powered)[-1]) + 1 if powered.any() else 0
    return CleanHistory(
        intervals,
        path.mjd[outlier],
        _merged(starts, ends),
        float(trusted.mjd[-1]),
        len(trusted.mjd),
        follows_air(trusted, coasting_from, len(powered)),
        _most_beta_m2_kg(trusted, coasting_from),
        trusted,
    )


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


def _most_beta_m2_kg(path: DragPath, first: int) -> float:
    """The β that gives the deepest fall since a set, and what the noise may hide besides."""
    sma_m, drag_m = path.sma_m[first:], path.drag_m[-1] - path.drag_m[first]
    fall_m = np.max(np.maximum.accumulate(sma_m) - sma_m) + _HIDDEN_FALL_OVER_NOISE * path.noise_m[-1]
    return float((1 + _LINK_ERROR) * fall_m / drag_m) if drag_m > 0 else np.inf


def _spikes(path: DragPath) -> Flags:
    """Up to two sets in a row that leave the line and return. A median filter leaves steps alone."""
    offset_m, falls_m = path.offset_m, np.diff(path.expected_m)
    nearby_m = np.maximum(np.append(falls_m, 0), np.append(0, falls_m))
    return (
        np.abs(offset_m - median_filter(offset_m, 5, mode="nearest"))
        > _SIGMAS * path.noise_m + _LINK_ERROR * nearby_m + _LEAST_SPIKE_M
    )


def _jumps(path: DragPath) -> Flags:
    """The links across which the orbit rose, or fell far more than the air can explain."""
    fall_m, expected_m = -np.diff(path.sma_m), np.diff(path.expected_m)
    # A set can lag or lead its epoch's true orbit by a day of decay.
    days = np.diff(path.mjd)
    lag_m = expected_m / days
    # Sunlight's share of the change is known no better than its own size.
    sunlight_m = np.abs(np.diff(path.sunlight_m)) * expected_m / np.maximum(np.diff(path.drag_m), 1e-12)
    slack_m = np.maximum(_SIGMAS * path.noise_m[1:], _LEAST_JUMP_M + _CREEP_M_DAY * days) + lag_m + sunlight_m
    rose = fall_m < expected_m / (2 * _MOST_MODEL_ERROR) - slack_m
    # Across a long gap the slope proves nothing, unless many sets measured a clear fall just before it.
    before = np.searchsorted(path.mjd, path.mjd[:-1] - 2 * _LONGEST_WAIT_DAYS)
    measured = np.arange(len(days)) - before >= _LEAST_LINKS_BEFORE_GAP
    measured &= path.sma_m[before] - path.sma_m[:-1] > _LEAST_JUMP_M + 2 * _LONGEST_WAIT_DAYS * _CREEP_M_DAY
    watched = (days < 2 * _LONGEST_WAIT_DAYS) | measured
    return rose | (watched & (fall_m > _MOST_MODEL_ERROR * expected_m + 2 * slack_m))


def _excursions(path: DragPath, jumps: Flags) -> Flags:
    """Sets between a jump and its undoing, as when a sibling's are spliced in; and lone sets at the ends."""
    stray = np.zeros(len(path.mjd), bool)
    offset_m, at = path.offset_m, np.flatnonzero(jumps)
    for out, back in pairwise(at):
        size_m = abs(offset_m[out + 1] - offset_m[out])
        brief = path.mjd[back] - path.mjd[out + 1] < _LONGEST_CROSS_TAG_DAYS
        drift_m = _DRIFT_ERROR * (path.expected_m[back + 1] - path.expected_m[out])
        opposed = (offset_m[out + 1] - offset_m[out]) * (offset_m[back + 1] - offset_m[back]) < 0
        if (
            brief
            and opposed
            and not stray[out]
            and abs(offset_m[back + 1] - offset_m[out])
            < min(_UNDONE_SHARE * size_m + drift_m, _MOST_UNDONE_SHARE * size_m)
        ):
            stray[out + 1 : back + 1] = True
    if len(stray) > 4:
        # Nothing confirms a lone last set, unless the object is known to manoeuvre.
        stray[0] = jumps[0] and not jumps[1]
        stray[-1] = jumps[-1] and jumps.sum() <= 1 + 2 * stray[1:-1].any() + jumps[0]
        # Nor does anything refute it after a gap, in which any burn may lie.
        days = np.diff(path.mjd)
        stray[-1] &= days[-1] < max(2 * _LONGEST_WAIT_DAYS, _GAP_OVER_SPACING * np.median(days))
    return stray


def _intervals(path: DragPath, barred: Flags) -> Records:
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
    rows = np.zeros(len(start), INTERVAL_DTYPE)
    rows["start_mjd"], rows["end_mjd"] = path.mjd[start], path.mjd[end]
    rows["fall_m"] = path.sma_m[start] - path.sma_m[end]
    rows["noise_m"] = np.hypot(path.noise_m[start], path.noise_m[end])
    rows["drag_m"] = path.drag_m[end] - path.drag_m[start]
    rows["altitude_km"] = (path.drag_altitude[end] - path.drag_altitude[start]) / rows["drag_m"]
    rows["plane"] = (path.drag_plane[end] - path.drag_plane[start]) / rows["drag_m"][:, None]
    return rows


def _merged(starts: Floats, ends: Floats) -> Floats:
    """The start and end of each phase. Events less than a month apart make one."""
    if len(starts) == 0:
        return np.empty((0, 2))
    breaks = np.flatnonzero(starts[1:] - ends[:-1] > _LONGEST_WAIT_DAYS)
    return np.column_stack([starts[np.append(0, breaks + 1)], ends[np.append(breaks, -1)]])
