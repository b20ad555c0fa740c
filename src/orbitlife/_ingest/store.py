"""The sets that a run has read, each with the file that it came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import xarray as xr

from orbitlife._arrays import Integers, Records
from orbitlife._elements.sets import SET_DTYPE, ElementSets, Rejection
from orbitlife._files.netcdf import combined, records_dataset, records_in
from orbitlife._formats.datasets import sets_dataset, sets_in

_NONE = -1


@dataclass(frozen=True)
class SourceFile:
    """`state` changes whenever the file does. The ids bound those of the objects in it."""

    path: str
    state: str
    lowest_id: int
    highest_id: int


class Label(NamedTuple):
    """A name or a designator. Of two, the greater is the one to keep."""

    norad_id: int
    epoch_us: int
    text: str
    file: int


@dataclass(frozen=True)
class _StoredRejection:
    file: int
    path: str
    line: int
    cause: str
    norad_id: int


@dataclass(frozen=True)
class SetStore:
    """`sets` are by id and epoch, and subsampled but for `whole_ids`. A file is an index of `files`."""

    files: list[SourceFile] = field(default_factory=list)
    sets: Records = field(default_factory=lambda: np.empty(0, SET_DTYPE))
    set_files: Integers = field(default_factory=lambda: np.empty(0, int))
    names: dict[int, Label] = field(default_factory=dict)
    designators: dict[int, Label] = field(default_factory=dict)
    rejections: list[tuple[int, Rejection]] = field(default_factory=list)
    whole_ids: frozenset[int] = frozenset()

    def elements(self, only: frozenset[int] | None = None) -> ElementSets:
        """Return the sets, labels and rejections of all objects, or of `only` some."""
        rejections = [
            rejection
            for _, rejection in self.rejections
            if only is None or rejection.norad_id is None or rejection.norad_id in only
        ]
        return ElementSets(
            self.sets if only is None else self.sets[np.isin(self.sets["norad_id"], list(only))],
            {key: label.text for key, label in self.names.items()},
            {key: label.text for key, label in self.designators.items()},
            tuple(sorted(rejections, key=lambda rejection: (rejection.path, rejection.line or 0))),
        )

    def to_dataset(self) -> xr.Dataset:
        rejections = [
            _StoredRejection(file, each.path, _or_none(each.line), each.cause, _or_none(each.norad_id))
            for file, each in self.rejections
        ]
        tables = records_dataset(
            file=(SourceFile, self.files),
            name=(Label, list(self.names.values())),
            designator=(Label, list(self.designators.values())),
            rejection=(_StoredRejection, rejections),
        )
        return combined(sets_dataset(self.sets), tables).assign(
            set_file=("set", self.set_files.astype(np.int32)),
            whole_norad_id=("whole", np.array(sorted(self.whole_ids), int)),
        )

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> "SetStore":
        names, designators = (
            {label.norad_id: label for label in records_in(dataset, kind, Label)}
            for kind in ("name", "designator")
        )
        rejections = [
            (row.file, Rejection(row.path, _known(row.line), row.cause, _known(row.norad_id)))
            for row in records_in(dataset, "rejection", _StoredRejection)
        ]
        return cls(
            records_in(dataset, "file", SourceFile),
            sets_in(dataset),
            dataset.set_file.values.astype(int),
            names,
            designators,
            rejections,
            frozenset(dataset.whole_norad_id.values.tolist()),
        )


def _or_none(number: int | None) -> int:
    return _NONE if number is None else number


def _known(number: int) -> int | None:
    return None if number == _NONE else number
