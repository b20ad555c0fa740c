"""Gathering what the parsers find into one sorted collection without duplicates."""

import itertools
from collections.abc import Callable, Iterable

import numpy as np

from orbitlife._arrays import Flags, Integers, Records
from orbitlife._elements.identifiers import is_placeholder, long_designator
from orbitlife._elements.sets import SET_DTYPE, ElementSets, Rejection, StateVector, set_key
from orbitlife._errors import InputError

REISSUE_WINDOW = np.timedelta64(60, "s")

# An orbit that grazes the ground makes 17 revolutions a day; the last sets of a decay come close.
_RANGES = {
    "mean_motion_rev_day": (1e-8, 20.0),
    "eccentricity": (0.0, 1 - 1e-12),
    "inclination_deg": (0.0, 180.0),
    "raan_deg": (-360.0, 360.0),
    "arg_perigee_deg": (-360.0, 360.0),
    "mean_anomaly_deg": (-360.0, 360.0),
    "bstar_per_earth_radius": (-1e9, 1e9),
    "mean_motion_dot_rev_day2": (-1e9, 1e9),
    "mean_motion_ddot_rev_day3": (-1e9, 1e9),
}
_TIE_BREAKERS = ("element_set_number", "revolution_number", *_RANGES)
_MAX_WAITING_LABELS = 200_000
_MOST_WAITING_SETS = 1_000_000
MAX_FAULTS_IN_A_ROW = 20_000
# Each round finds one more orbit at an epoch. After these, all that are left count as different.
_MOST_COMPARED_RIVALS = 200
# Sets of one moment that differ by more are two orbits. Designs under a placeholder can be much closer
# than a reissue of a poorly tracked object. A mean motion 0.1 rev/day higher is 30 km lower.
_RIVAL_GAPS = {
    "mean_motion_rev_day": (0.1, 0.002),
    "eccentricity": (0.02, 0.0005),
    "inclination_deg": (1.5, 0.05),
    "raan_deg": (5.0, 1.0),
}

# From sorted sets to those worth keeping.
Subsampler = Callable[[Records], Records]


class Labels:
    """Each object's latest name or designator, whatever the order in which they are offered."""

    def __init__(self) -> None:
        self._latest: dict[int, tuple[int, str]] = {}
        self._waiting: list[tuple[Integers, Integers]] = []
        self._waiting_texts: list[str] = []
        self.of_placeholders: dict[bytes, str] = {}

    def offer(self, sets: Records, candidates: Flags, text_of: Callable[[int], str]) -> None:
        """`text_of` is asked only for the newest candidates, which spares a call for every set."""
        self._keep_placeholders(sets, candidates, text_of)
        rows = np.flatnonzero(candidates)
        self._keep_newest(rows, sets["norad_id"][rows], sets["epoch"][rows].astype(np.int64), text_of)

    def offer_column(self, sets: Records, candidates: Flags, texts: Iterable[str]) -> None:
        """Texts that are at hand wait for more, since an object rarely comes twice in one small part."""
        stripped = list(map(str.strip, texts))
        candidates = candidates & np.fromiter(map(bool, stripped), bool, len(stripped))
        self._keep_placeholders(sets, candidates, stripped.__getitem__)
        self._waiting.append((sets["norad_id"][candidates], sets["epoch"][candidates].astype(np.int64)))
        self._waiting_texts += itertools.compress(stripped, candidates.tolist())
        if len(self._waiting_texts) > _MAX_WAITING_LABELS:
            self._settle()

    def texts(self) -> dict[int, str]:
        self._settle()
        return {norad_id: text for norad_id, (_, text) in sorted(self._latest.items())}

    def _keep_placeholders(self, sets: Records, candidates: Flags, text_of: Callable[[int], str]) -> None:
        for row in np.flatnonzero(candidates & is_placeholder(sets["norad_id"])).tolist():
            key = set_key(sets[row])
            self.of_placeholders[key] = max(text_of(row), self.of_placeholders.get(key, ""))

    def _settle(self) -> None:
        if self._waiting:
            ids, epochs = map(np.concatenate, zip(*self._waiting, strict=True))
            self._keep_newest(np.arange(len(ids)), ids, epochs, self._waiting_texts.__getitem__)
            self._waiting, self._waiting_texts = [], []

    def _keep_newest(
        self, rows: Integers, ids: Integers, epochs: Integers, text_of: Callable[[int], str]
    ) -> None:
        order = np.lexsort((epochs, ids))
        rows, ids, epochs = rows[order], ids[order], epochs[order]
        newest = epochs == epochs[np.searchsorted(ids, ids, side="right") - 1]
        for row, norad_id, epoch in zip(
            *(part[newest].tolist() for part in (rows, ids, epochs)), strict=True
        ):
            known = self._latest.get(norad_id)
            if (known is None or epoch >= known[0]) and (text := text_of(row)):
                self._latest[norad_id] = max((epoch, text), known or (epoch, text))


class Collector:
    """To save memory, objects outside `only` are counted and dropped, and `subsample` runs now and then."""

    def __init__(self, only: Iterable[int] | None = None, subsample: Subsampler | None = None) -> None:
        self._subsample, self._waiting_sets = subsample, 0
        self._only = None if only is None else np.array(list(only), np.int64)
        self.names = Labels()
        self.designators = Labels()
        self.rejections: list[Rejection] = []
        self.states: list[StateVector] = []
        self.count = 0
        self.faults_in_a_row = 0
        self._parts: list[Records] = []

    def reject(self, label: str, line: int | None, cause: str, norad_id: int | None = None) -> None:
        """List a fault. Raises InputError after so many in a row that the file cannot be one of sets."""
        self.rejections.append(Rejection(label, line, cause, norad_id))
        self.faults_in_a_row += 1
        if self.faults_in_a_row > MAX_FAULTS_IN_A_ROW:
            self.faults_in_a_row = 0
            raise InputError(f"passes the limit of {MAX_FAULTS_IN_A_ROW:,} faults in a row", label, line)

    def add(self, sets: Records, label: str, lines: Integers) -> Flags:
        """Keep the sets that can describe an orbit, reject the others, and say which were kept."""
        kept = np.ones(len(sets), bool)
        for name, (low, high) in _RANGES.items():
            outside = kept & ~((sets[name] >= low) & (sets[name] <= high))
            for row in np.flatnonzero(outside):
                cause = f"{name} is {sets[name][row]:g}; expected {low:g} to {high:g}"
                self.reject(label, int(lines[row]), cause, int(sets["norad_id"][row]))
            kept &= ~outside
        self.count += int(kept.sum())
        if kept.any():
            self.faults_in_a_row = 0
        if self._only is not None:
            kept &= np.isin(sets["norad_id"], self._only)
        self._parts.append(sets if kept.all() else sets[kept])
        self._waiting_sets += len(self._parts[-1])
        if self._subsample and self._waiting_sets > _MOST_WAITING_SETS:
            latest, rivals = latest_and_rivals(np.concatenate(self._parts))
            self._parts, self._waiting_sets = [self._subsample(latest), rivals], 0
        return kept

    def result(self) -> ElementSets:
        self._parts = [np.concatenate([np.empty(0, SET_DTYPE), *self._parts])]
        designators = {key: long_designator(text) for key, text in self.designators.texts().items()}
        rejections = self.rejections
        if self._only is not None:
            wanted = {None, *self._only.tolist()}
            rejections = [rejection for rejection in rejections if rejection.norad_id in wanted]
        sets, rivals = latest_and_rivals(self._parts[0])
        return ElementSets(
            sets,
            self.names.texts(),
            {key: text for key, text in designators.items() if text},
            tuple(sorted(rejections, key=lambda rejection: (rejection.path, rejection.line or 0))),
            len(self._parts[0]) - len(sets) - len(rivals),
            rivals,
            self.names.of_placeholders,
            tuple(self.states),
        )


def latest_and_rivals(sets: Records) -> tuple[Records, Records]:
    """The sets by id and epoch, with only the last of those seconds apart; content breaks ties.

    With them come the other orbits among those that gave way, each once.
    """
    order, superseded = _ordered(sets)
    latest, rivals = sets[order[~superseded]], [sets[:0]]
    while superseded.any():
        kept, dropped = np.flatnonzero(~superseded), np.flatnonzero(superseded)
        winners = order[kept[np.searchsorted(kept, dropped)]]
        sets = sets[order[dropped][_are_rivals(sets, order[dropped], winners)]]
        order, superseded = _ordered(sets)
        superseded &= len(rivals) < _MOST_COMPARED_RIVALS
        rivals.append(sets[order[~superseded]])
    return latest, np.concatenate(rivals)


def _are_rivals(sets: Records, these: Integers, those: Integers) -> Flags:
    placeholder, differ = is_placeholder(sets["norad_id"][these]), np.zeros(len(these), bool)
    for name, (most, most_if_placeholder) in _RIVAL_GAPS.items():
        gap = np.abs(sets[name][these] - sets[name][those])
        if name == "raan_deg":
            gap = np.abs((gap + 180) % 360 - 180) * np.sin(np.radians(sets["inclination_deg"][these]))
        differ |= gap > np.where(placeholder, most_if_placeholder, most)
    return differ


def _ordered(sets: Records) -> tuple[Integers, Flags]:
    """The order of the sets, and which in that order are followed at once by another of their object."""
    order = np.lexsort((sets["epoch"], sets["norad_id"]))
    ids, epochs = sets["norad_id"][order], sets["epoch"][order]
    same_object, gaps = ids[1:] == ids[:-1], np.diff(epochs)
    ties = np.flatnonzero(same_object & (gaps == np.timedelta64(0, "us")))
    tied = np.union1d(ties, ties + 1)
    keys = [sets[name][order[tied]] for name in reversed(_TIE_BREAKERS)]
    order[tied] = order[tied][np.lexsort((*keys, epochs[tied], ids[tied]))]
    superseded = np.zeros(len(sets), bool)
    superseded[:-1] = same_object & (gaps < REISSUE_WINDOW)
    return order, superseded
