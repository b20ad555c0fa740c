"""Orbit Mean-Elements Messages, once their syntax has been reduced to a table of text."""

import contextlib
import itertools
import re
from collections.abc import Callable, Sequence
from datetime import timedelta

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._elements.collector import Collector
from orbitlife._elements.identifiers import MAX_NORAD_ID, parse_norad_id, row_id
from orbitlife._elements.sets import SET_DTYPE
from orbitlife._elements.tle import SGP4_TYPES, Pair, name_in, read_pairs
from orbitlife._elements.tle_dialects import stated_id
from orbitlife._errors import InputError
from orbitlife._files.cells import Precision
from orbitlife._files.tables import Row, Table

_ELEMENTS = {
    "mean_motion": "mean_motion_rev_day",
    "eccentricity": "eccentricity",
    "inclination": "inclination_deg",
    "ra_of_asc_node": "raan_deg",
    "arg_of_pericenter": "arg_perigee_deg",
    "mean_anomaly": "mean_anomaly_deg",
    "bstar": "bstar_per_earth_radius",
}
_RATES = {"mean_motion_dot": "mean_motion_dot_rev_day2", "mean_motion_ddot": "mean_motion_ddot_rev_day3"}
_COUNTERS = {"element_set_no": "element_set_number", "rev_at_epoch": "revolution_number"}
# Elements of any other kind would be misread by SGP4.
_CONVENTIONS = {
    "center_name": ("EARTH",),
    "ref_frame": ("TEME", "TEME OF DATE"),
    "time_system": ("UTC",),
    "mean_element_theory": ("SGP4", "SGP/SGP4", "SGP", "SDP4", "TLE"),
    "ephemeris_type": tuple(SGP4_TYPES),
}
REQUIRED_KEYS = ("norad_cat_id", "epoch", *_ELEMENTS)
KEYS = (
    *REQUIRED_KEYS,
    *_RATES,
    *_COUNTERS,
    *_CONVENTIONS,
    *("object_name", "object_id", "epoch_microseconds", "tle_line0", "tle_line1", "tle_line2"),
)

_FULL_EPOCH = re.compile(r"(?:19|2\d)\d\d-\d\d-\d\d[T ]\d\d:\d\d:\d\d\.\d{6}Z?", re.A)
_MAX_COUNT = 2**31 - 1


def read_omm(table: Table, collector: Collector) -> None:
    sets = np.zeros(len(table), SET_DTYPE)
    read = _read_plain_rows(table, sets)
    pairs = []
    for index in np.flatnonzero(~read).tolist():
        row = Row(table, table.lines[index], table.cells[index])
        try:
            _check_conventions(row)
            # A spreadsheet that has touched the row has spared the lines, which are text to it.
            if row.text("tle_line1").startswith("1") and row.text("tle_line2").startswith("2"):
                name = row.text("object_name") or name_in(row.text("tle_line0"))
                pairs.append(Pair(row.text("tle_line1"), row.text("tle_line2"), row.line, row.line, name))
            else:
                _read_row(row, sets[index])
                read[index] = True
        except InputError as error:
            collector.reject(table.path, row.line, error.cause, _stated_id(row))
    read_pairs(pairs, table.path, collector)
    read[read] = collector.add(sets[read], table.path, np.array(table.lines, np.int64)[read])
    collector.names.offer_column(sets, read, table.column("object_name"))
    collector.designators.offer_column(sets, read, table.column("object_id"))


def _read_plain_rows(table: Table, sets: Records) -> Flags:
    """Read, a column at a time, the rows that are as the services write them, and say which those were."""
    epochs = table.column("epoch")
    plain = _flags(_FULL_EPOCH.fullmatch, epochs)
    if not plain.any() or table.decimal_mark != ".":
        return np.zeros(len(table), bool)
    if table.faults:
        plain &= ~np.isin(table.lines, list(table.faults))
    try:
        sets["epoch"][plain] = [text[:26] for text in itertools.compress(epochs, plain.tolist())]
    except ValueError:
        return np.zeros(len(table), bool)
    for column, allowed in _CONVENTIONS.items():
        texts = table.column(column)
        if not set(texts) <= {"", *allowed}:
            plain &= [text in ("", *allowed) for text in texts]
    limits = {"norad_cat_id": MAX_NORAD_ID} | dict.fromkeys(_COUNTERS, _MAX_COUNT)
    for column, field in ({"norad_cat_id": "norad_id"} | _ELEMENTS | _RATES | _COUNTERS).items():
        texts = table.column(column)
        if column in REQUIRED_KEYS or any(texts):
            values = _floats(texts)
            plain &= np.isfinite(values)
            if column in limits:
                plain &= (values >= 0) & (values <= limits[column]) & _flags(str.isdigit, texts)
            sets[field] = np.where(plain, values, 0)
    return plain


def _flags(test: Callable[[str], object], texts: Sequence[str]) -> Flags:
    return np.fromiter(map(bool, map(test, texts)), bool, len(texts))


def _floats(texts: Sequence[str]) -> Floats:
    try:
        # Counters and rates are often the same throughout.
        if texts[0] == texts[-1] and texts.count(texts[0]) == len(texts):
            return np.full(len(texts), float(texts[0]))
        return np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        values = np.full(len(texts), np.nan)
        for index, text in enumerate(texts):
            with contextlib.suppress(ValueError):
                values[index] = float(text)
        return values


def _check_conventions(row: Row) -> None:
    for column, allowed in _CONVENTIONS.items():
        if row.text(column).upper() not in ("", *allowed):
            usable = "SGP4 sets" if column == "ephemeris_type" else allowed[0]
            raise row.error(f"{column.upper()} is {row.text(column)[:40]!r}; only {usable} can be used")


def _read_row(row: Row, record: np.void) -> None:
    norad_id = row_id(row, "norad_cat_id")
    moment = row.moment("epoch")
    elements = {column: row.number(column) for column in _ELEMENTS}
    values = {"norad_cat_id": norad_id, "epoch": moment, **elements}
    if norad_id is None or moment is None or None in values.values():
        if moment is None and (lone := row.text("tle_line1") or row.text("tle_line2")):
            raise row.error(f"the line {lone[:24]!r} is not one of the two of a set")
        missing = [column.upper() for column, value in values.items() if value is None]
        raise row.error(f"the set has no {', '.join(missing)}")
    if moment.precision < Precision.SECOND:
        raise row.error(
            f"EPOCH is {row.text('epoch')!r}, without seconds; "
            "a spreadsheet may have cut it: use the original file"
        )
    microseconds = row.integer("epoch_microseconds") if moment.precision is Precision.SECOND else None
    if not 0 <= (microseconds or 0) < 10**6:
        raise row.error(f"EPOCH_MICROSECONDS is {microseconds}; expected less than a second")
    record["norad_id"] = norad_id
    record["epoch"] = np.datetime64(
        moment.utc.replace(tzinfo=None) + timedelta(microseconds=microseconds or 0)
    )
    for column, field in (_ELEMENTS | _RATES).items():
        record[field] = row.number(column) or 0.0
    for column, field in _COUNTERS.items():
        count = row.integer(column) or 0
        if not 0 <= count <= _MAX_COUNT:
            raise row.error(f"{column.upper()} is {count}; expected 0 to {_MAX_COUNT}")
        record[field] = count


def _stated_id(row: Row) -> int | None:
    try:
        return parse_norad_id(row.cells[row.table.positions["norad_cat_id"]], row.table.decimal_mark)
    except (KeyError, ValueError):
        position = row.table.positions.get("tle_line1")
        return None if position is None else stated_id(row.cells[position])
