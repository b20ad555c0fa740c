"""Bringing a store of sets in line with the files, by reading as few of them as will do."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from orbitlife._arrays import Integers, Records
from orbitlife._elements.collector import latest_and_rivals
from orbitlife._elements.reader import read_elements
from orbitlife._elements.sets import SET_DTYPE, ElementSets, Rejection
from orbitlife._files.file_states import file_state
from orbitlife._files.text import printable
from orbitlife._ingest.store import Label, SetStore, SourceFile
from orbitlife._ingest.thinning import count_objects, generosity, needed

_log = logging.getLogger(__name__)

# The file of a set or a label whose own file has changed or gone.
_LOST = -1
# Sets wait until there are this many, since each merge sorts the whole store. They take 100 MB.
_MOST_WAITING_SETS = 1_000_000
_TRACED_SET = np.dtype([*SET_DTYPE.descr, ("file", "i4")])


def updated_store(store: SetStore, paths: Sequence[Path], whole_ids: frozenset[int]) -> SetStore:
    """Return the store that reading all of `paths` would give.

    New and changed files are read. The others are read again only for objects that have lost a set,
    since thinning may have dropped another in its favour.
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
    if unchanged and generosity(count_objects(updated.sets)) > generosity(count_objects(store.sets)):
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
        elements = read_elements([path], only, raise_if_none=False, thin=self._thinned)
        if only is None:
            self._rejections += [(file, rejection) for rejection in elements.rejections]
            if elements.states:
                self._reject(file, "holds a state vector, which only `orbitlife predict` takes", None)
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
        sets = self._thinned(self._sets)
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
            self._sets = self._thinned(self._sets)
            for rival in rivals[rivals["file"] != _LOST]:
                cause = f"another orbit has the same number and the epoch {rival['epoch'].astype('M8[s]')}"
                self._reject(int(rival["file"]), cause, int(rival["norad_id"]))

    def _reject(self, file: int, cause: str, norad_id: int | None) -> None:
        self._rejections.append((file, Rejection(self._paths[file], None, cause, norad_id)))

    def _thinned(self, sets: Records) -> Records:
        kept = needed(sets, generosity(count_objects(sets))) | np.isin(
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
        label = Label(epochs_us.get(norad_id, 0), text, file)
        if norad_id not in labels or label > labels[norad_id]:
            labels[norad_id] = label
