"""Element sets from paths, text or datasets, and as a dataset."""

import logging
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from orbitlife._api.arguments import Ids, catalogue_numbers, listed, wrong_type
from orbitlife._api.records import is_name_line, is_record, is_tle_line, records_json
from orbitlife._elements import reader
from orbitlife._elements.sets import SET_DTYPE, ElementSets
from orbitlife._errors import InputError
from orbitlife._files.containers import Member
from orbitlife._files.netcdf import described

_log = logging.getLogger(__name__)

Source = str | os.PathLike[str] | xr.Dataset | Iterable[Any]

_ORBIT_FIELDS = SET_DTYPE.names[:8] if SET_DTYPE.names else ()
_SOURCES = (
    "a path, text with element sets, OMM dictionaries, a DataFrame, a Satrec, or a dataset from read_elements"
)


def read_elements(source: Source, *, norad_ids: Ids = ()) -> xr.Dataset:
    """Return the element sets in some files, folders or text, along `epoch`, by object and time.

    Select one object with `.sel(norad_id=...)`. What could not be read is logged, and counted in `rejected`.
    """
    ids = catalogue_numbers(norad_ids)
    elements = element_sets(source, ids)
    sets = elements.with_rivals()
    warn_of_absent(ids, elements)
    columns = {
        name: ("epoch", sets[name]) for name in SET_DTYPE.names or () if name not in ("norad_id", "epoch")
    }
    owners = sets["norad_id"].tolist()
    names = (
        [elements.name_of(each) for each in sets] if elements.set_names else map(elements.names.get, owners)
    )
    labels = {"name": names, "designator": map(elements.designators.get, owners)}
    dataset = xr.Dataset(
        columns
        | {key: ("epoch", np.array([text or "" for text in texts], object)) for key, texts in labels.items()},
        {"epoch": sets["epoch"], "norad_id": ("epoch", sets["norad_id"])},
        {"rejected": len(elements.rejections)},
    )
    return by_norad_id(dataset)


def by_norad_id(dataset: xr.Dataset) -> xr.Dataset:
    """Return the dataset with its units, and with `norad_id` as an index for `sel`."""
    return described(dataset.set_coords("norad_id").set_xindex("norad_id"))


def source_items(source: object) -> list[Any]:
    """Return a source's items. A name and its two lines may be an item of their own."""
    items = [source] if is_record(source) else listed(source)
    return [each for item in items for each in (item if isinstance(item, list | tuple) else [item])]


def element_sets(source: object, ids: Sequence[int], with_states: bool = False) -> ElementSets:
    """Return the sets of a `Source`, or those of some objects."""
    items = source_items(source)
    if not items:
        raise InputError("the source is empty")
    records, items = (
        [item for item in items if is_record(item)],
        [item for item in items if not is_record(item)],
    )
    for item in items:
        if not isinstance(item, str | os.PathLike | xr.Dataset):
            raise wrong_type("the source", item, _SOURCES)
    texts = [
        item
        for item, following in zip(items, [*items[1:], None], strict=False)
        if isinstance(item, str)
        and (_is_text(item) or (is_name_line(item, following) and not os.path.exists(item)))  # noqa: PTH110
    ]
    paths: list[Path | Member] = [
        Path(item) for item in items if not isinstance(item, xr.Dataset) and item not in texts
    ]
    if texts:
        paths.append(Member("the text", iter(["\n".join(texts).encode(errors="replace")])))
    if records:
        paths.append(Member("the records", iter([records_json(records).encode()])))
    found = [_from_dataset(item, ids) for item in items if isinstance(item, xr.Dataset)]
    if paths:
        found.insert(0, reader.read_elements(paths, ids or None, with_states=with_states))
        reader.warn_of_rejections(found[0])
    return found[0] if len(found) == 1 else _joined(found)


def warn_of_absent(ids: Sequence[int], elements: ElementSets) -> None:
    """Raise if no set was found, and warn of the objects that were asked for in vain."""
    absent = ", ".join(map(str, np.setdiff1d(np.array(ids, int), elements.sets["norad_id"])))
    if len(elements.sets) == 0:
        raise InputError(
            f"there are no sets of object {absent}" if absent else "no element set could be read"
        )
    if absent:
        _log.warning("there are no sets of object %s", absent)


def _is_text(item: str) -> bool:
    start = item.lstrip()
    if "\n" in item or is_tle_line(item):
        return True
    return start.startswith(("{", "[", "<")) and not os.path.exists(item)  # noqa: PTH110


def _from_dataset(dataset: xr.Dataset, ids: Sequence[int]) -> ElementSets:
    if missing := [name for name in _ORBIT_FIELDS if name not in dataset.variables]:
        raise InputError(f"the dataset has no {missing[0]}; expected one from read_elements")
    names = [name for name in (*(SET_DTYPE.names or ()), "name", "designator") if name in dataset.variables]
    try:
        columns = dict(
            zip(
                names,
                map(np.ravel, np.broadcast_arrays(*(dataset[name].values for name in names))),
                strict=True,
            )
        )
        sets = np.zeros(len(columns["epoch"]), SET_DTYPE)
        # `where` leaves NaN in the sets that it masks.
        kept = ~np.isnat(columns["epoch"]) & np.all(
            [np.isfinite(columns[name]) for name in _ORBIT_FIELDS if name != "epoch"], axis=0
        )
        for name in set(SET_DTYPE.names or ()) & set(columns):
            sets[name][kept] = columns[name][kept]
    except (TypeError, ValueError) as fault:
        raise InputError(f"the dataset is not like one from read_elements: {fault}") from None
    rows = np.flatnonzero(kept & (np.isin(sets["norad_id"], ids) if ids else True))
    rows = rows[np.lexsort((sets["epoch"][rows], sets["norad_id"][rows]))]
    labels = (
        {
            key: text
            for key, text in zip(sets["norad_id"][rows].tolist(), columns[name][rows], strict=True)
            if text and isinstance(text, str)
        }
        if name in columns
        else {}
        for name in ("name", "designator")
    )
    return _joined([ElementSets(sets[rows], *labels)])  # type: ignore[arg-type]


def _joined(parts: Sequence[ElementSets]) -> ElementSets:
    sets = np.unique(np.concatenate([part.with_rivals() for part in parts]))
    rival = np.zeros(len(sets), bool)
    rival[1:] = (np.diff(sets["norad_id"]) == 0) & (sets["epoch"][1:] == sets["epoch"][:-1])
    return replace(
        parts[0],
        sets=sets[~rival],
        rivals=sets[rival],
        names={key: text for part in parts for key, text in part.names.items()},
        designators={key: text for part in parts for key, text in part.designators.items()},
    )
