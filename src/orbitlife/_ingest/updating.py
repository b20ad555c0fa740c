"""Bringing a store of sets in line with the files, by reading as few of them as will do.

Dense histories are subsampled to what the fit needs. Time is cut into bins of several widths. For each width,
an object keeps the last set of each of its newest occupied bins, as backups keep so many dailies and so many
monthlies. So a sparse history stays whole, a dense one never outgrows a bound, and the result does not depend
on the order in which sets arrive.
"""

import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from orbitlife._arrays import Flags, Integers, Records
from orbitlife._constants import GOLDEN_SHARE
from orbitlife._elements.collector import latest_and_rivals
from orbitlife._elements.reader import read_elements
from orbitlife._elements.sets import SET_DTYPE, ElementSets, Rejection
from orbitlife._files.containers import file_state
from orbitlife._files.text import printable
from orbitlife._ingest.store import Label, SetStore, SourceFile
from orbitlife._time import to_mjd

# Bins kept, by their width in days. The fit joins sets into intervals of 3 to 40 days, so closer sets help
# only near the end, where they show an outlier or a burn. The widest serve β alone, whose memory is 11 years.
_BINS_BY_WIDTH_DAYS = {0.25: 3, 1.0: 10, 4.0: 32, 16.0: 24, 32.0: 72, 256.0: 40}
# About the public catalogue. Half as many objects can afford twice the bins.
_MANY_OBJECTS = 2**15
# Bins start at another time for each object, so that the objects together still sample every day.
_STAGGER_DAYS = 256 * GOLDEN_SHARE

_log = logging.getLogger(__name__)

# The file of a set or a label whose own file has changed or gone.
_LOST = -1
# Sets wait until there are this many, since each merge sorts the whole store. They take 100 MB.
_MOST_WAITING_SETS = 1_000_000
_TRACED_SET = np.dtype([*SET_DTYPE.descr, ("file", "i4")])


def bins_factor(objects: int) -> int:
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


def updated_store(store: SetStore, paths: Sequence[Path], whole_ids: frozenset[int]) -> SetStore:
    """Return the store that reading all of `paths` would give.

    New and changed files are read. The others are read again only for objects that have lost a set,
    since subsampling may have dropped another in its favour.
    """
    states = {printable(str(path)): file_state(path) for path in paths}
    unchanged = {file.path: file for file in store.files if states.get(file.path) == file.state}
    store = store if unchanged else SetStore(whole_ids=whole_ids)
    place = {name: index for index, name in enumerate(states)}
    moved_to = [place[file.path] if file.path in unchanged else _LOST for file in store.files]
    merger = _Merger(store, list(states), np.array(moved_to, int), whole_ids)

    files = []
    for index, (path, name) in enumerate(zip(paths, states, strict=True)):
        files.append(unchanged.get(name) or SourceFile(name, states[name], *merger.read(path, index)))
    _log.info("read %d of %d files", len(files) - len(unchanged), len(files))

    if again := merger.forget(whole_ids - store.whole_ids):
        _log.info("reading %d objects again", len(again))
        for index, (path, file) in enumerate(zip(paths, files, strict=True)):
            if any(file.lowest_id <= norad_id <= file.highest_id for norad_id in again):
                merger.read(path, index, again)
    updated = merger.store(files)
    if unchanged and bins_factor(count_objects(updated.sets)) > bins_factor(count_objects(store.sets)):
        _log.info("so many objects have gone that the others can keep more sets")
        return updated_store(SetStore(), paths, whole_ids)
    return updated


class _Merger:
    def __init__(
        self, store: SetStore, paths: list[str], moved_to: Integers, whole_ids: frozenset[int]
    ) -> None:
        self._paths, self._whole_ids = paths, whole_ids
        self._sets, self._waiting = _traced(store.sets, moved_to[store.set_files]), list[Records]()
        self._names, self._designators = (
            {key: label._replace(file=int(moved_to[label.file])) for key, label in labels.items()}
            for labels in (store.names, store.designators)
        )
        self._rejections: list[tuple[int, Rejection]] = [
            (int(moved_to[file]), each) for file, each in store.rejections if moved_to[file] != _LOST
        ]

    def read(self, path: Path, file: int, only: set[int] | None = None) -> tuple[int, int]:
        """Take in a file, or `only` some objects of one that was read before. Return its span of ids."""
        elements = read_elements([path], only, raise_if_none=False, subsample=self._subsampled)
        if only is None:
            self._rejections += [(file, rejection) for rejection in elements.rejections]
        last_epochs_us = _last_epochs_us(elements)
        _offer(self._names, elements.names, last_epochs_us, file)
        _offer(self._designators, elements.designators, last_epochs_us, file)
        self._waiting.append(_traced(elements.with_rivals(), file))
        if sum(map(len, self._waiting)) > _MOST_WAITING_SETS:
            self._merge()
        return min(last_epochs_us, default=0), max(last_epochs_us, default=-1)

    def forget(self, others: Iterable[int]) -> set[int]:
        """Drop and return `others`, and the objects that still hold something of a lost file."""
        self._merge()
        ids = {*others, *self._sets["norad_id"][self._sets["file"] == _LOST].tolist()}
        for labels in (self._names, self._designators):
            ids.update(key for key, label in labels.items() if label.file == _LOST)
        if ids:
            self._sets = self._sets[~np.isin(self._sets["norad_id"], list(ids))]
            for norad_id in ids:
                self._names.pop(norad_id, None)
                self._designators.pop(norad_id, None)
        return ids

    def store(self, files: list[SourceFile]) -> SetStore:
        self._merge()
        sets = self._subsampled(self._sets)
        return SetStore(
            files,
            sets[list(SET_DTYPE.names or ())].astype(SET_DTYPE),
            sets["file"],
            self._names,
            self._designators,
            list(dict.fromkeys(self._rejections)),
            self._whole_ids,
        )

    def _merge(self) -> None:
        if self._waiting:
            # Of equal sets the later one stays, so a lost set gives way to its copy in a new file.
            self._sets, self._waiting = np.concatenate([self._sets, *self._waiting]), []
            self._sets, rivals = latest_and_rivals(self._sets)
            self._sets = self._subsampled(self._sets)
            for rival in rivals[rivals["file"] != _LOST]:
                cause = f"another orbit has the same number and the epoch {rival['epoch'].astype('M8[s]')}"
                file, norad_id = int(rival["file"]), int(rival["norad_id"])
                self._rejections.append((file, Rejection(self._paths[file], None, cause, norad_id)))

    def _subsampled(self, sets: Records) -> Records:
        kept = needed(sets, bins_factor(count_objects(sets))) | np.isin(
            sets["norad_id"], list(self._whole_ids)
        )
        return sets if kept.all() else sets[kept]


def _traced(sets: Records, files: Integers | int) -> Records:
    traced = np.empty(len(sets), _TRACED_SET)
    traced[list(SET_DTYPE.names or ())], traced["file"] = sets, files
    return traced


def _last_epochs_us(elements: ElementSets) -> dict[int, int]:
    ids, epochs = elements.sets["norad_id"], elements.sets["epoch"].astype(np.int64)
    last = np.flatnonzero(np.diff(ids, append=-1))
    return dict(zip(ids[last].tolist(), epochs[last].tolist(), strict=True))


def _offer(
    labels: dict[int, Label], texts: Mapping[int, str], epochs_us: Mapping[int, int], file: int
) -> None:
    for norad_id, text in texts.items():
        label = Label(norad_id, epochs_us.get(norad_id, 0), text, file)
        if norad_id not in labels or label > labels[norad_id]:
            labels[norad_id] = label
