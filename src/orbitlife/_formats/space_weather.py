"""Space weather from CelesTrak's two layouts, from GFZ's index file, or from the shipped snapshot."""

import contextlib
import io
import logging
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from os import PathLike, fspath
from pathlib import Path

import numpy as np

from orbitlife._arrays import Flags, Floats, Integers
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._errors import InputError
from orbitlife._files.tables import Table, find_header, parse_table
from orbitlife._files.text import read_text, refuse_non_data
from orbitlife._formats.outlooks import parse_outlook
from orbitlife._locations import resource
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)

SNAPSHOT_NAME = "space_weather.npz"

_AP_COLUMNS = [f"ap{slot}" for slot in range(1, 9)]
_NUMBER_COLUMNS = [*_AP_COLUMNS, "f10.7_obs"]
_REQUIRED = ["date", *_NUMBER_COLUMNS]
_KIND = "f10.7_data_type"
_RECORDED = ("OBS", "INT")
_FORECAST = ("PRD", "PRM")
_MAX_AP = 400
_FLUX_RANGE_SFU = (30.0, 5000.0)
_MJD_RANGE = (15020, 124593)  # 1900 to 2200

_SECTION = re.compile(r"^[ \t]*BEGIN[ \t]+OBSERVED", re.I | re.M)
# The text layout's FORMAT line, as far as it is needed: ap from column 46, the observed flux at 112.
_TEXT_FIELDS = [slice(start, start + 4) for start in range(46, 78, 4)] + [slice(112, 118)]
_TEXT_WIDTH = 130

# Kp_ap_Ap_SN_F107: date, days since 1932, rotation, Kp, ap, Ap, sunspots, two fluxes and a flag.
_GFZ_ROW = re.compile(r"^[ \t]*\d{4}\s+\d\d?\s+\d\d?\s+\d+\s+\d+\.5\s", re.M)
_GFZ_WORDS = 28
_GFZ_AP = slice(15, 23)
_GFZ_OBSERVED_FLUX = 25

_LAYOUTS = (
    "The layouts that are read are CelesTrak's SW-All as CSV or text and GFZ's Kp_ap_Ap_SN_F107; and as "
    "outlooks, NASA's MSAFE and SWPC's 27-day, 45-day and solar-cycle forecasts"
)
SHIPPED = "the shipped indices"

WeatherPaths = str | PathLike[str] | Iterable[str | PathLike[str]] | None


@dataclass(frozen=True)
class _Days:
    """A file's rows. `values` has the eight ap and the flux."""

    mjd: Integers
    values: Floats
    recorded: Flags
    lines: Integers


def read_space_weather(path: str | Path | None = None) -> SpaceWeather:
    """Return the indices in one file, packed or not; with no path, the shipped ones."""
    if path is None:
        return shipped_weather()
    return parse_space_weather(read_text(path), str(path))


def parse_space_weather(text: str, label: str, gaps_matter: bool = True) -> SpaceWeather:
    """Return the indices in a file's text. `gaps_matter` unless another source will fill them."""
    refuse_non_data(text, label)
    if _SECTION.search(text[: 2**14]):
        days = _text_days(text, label)
    elif _GFZ_ROW.search(text[: 2**14]):
        days = _gfz_days(text, label)
    else:
        days = _plain_csv_days(text, label) or _table_days(_table(text, label))
    return _assembled(days, label, gaps_matter)


def _table(text: str, label: str) -> Table:
    try:
        return parse_table(text, label, _REQUIRED, full_rows=True)
    except InputError as fault:
        if "has no column" not in fault.cause:
            raise
        raise InputError(f"{fault.cause}. {_LAYOUTS}", label, fault.line) from None


@cache
def shipped_weather() -> SpaceWeather:
    with np.load(resource(SNAPSHOT_NAME)) as stored:
        flux_sfu, ap = stored["f107_tenths_sfu"] / 10, stored["ap"].astype(float)
        first_mjd, (mjd, outlook_sfu, outlook_ap) = int(stored["first_mjd"]), stored["outlook"]
    return SpaceWeather(
        first_mjd,
        flux_sfu,
        ap,
        (Outlook(mjd, outlook_sfu, outlook_ap, first_mjd + len(ap)),),
        sources=((SHIPPED, first_mjd),),
    )


def _plain_csv_days(text: str, label: str) -> _Days | None:
    """Return the rows of a file as CelesTrak serves it, parsed in C; None if it differs at all."""
    header = find_header(text, label, [*_REQUIRED, _KIND])
    if header is None or header.line != 1 or header.delimiter != ",":
        return None
    rows = text.count("\n", 0, len(text) - 1)
    if not rows or text.count(",") != (rows + 1) * (len(header.columns) - 1) or '"' in text:
        return None
    layout = np.dtype([("date", "S11"), ("values", "f8", len(_NUMBER_COLUMNS)), ("kind", "S4")])
    # Blanks are rare before the monthly rows, and filling them is the slow part.
    start = max(text.find(",,"), 0) or len(text)
    filled = text[:start] + text[start:].replace(",,", ",nan,").replace(",,", ",nan,")
    positions = [header.columns.index(name) for name in (*_REQUIRED, _KIND)]
    with contextlib.suppress(ValueError):
        found = np.loadtxt(
            io.StringIO(filled), layout, comments=None, delimiter=",", skiprows=1, usecols=positions, ndmin=1
        )
        dates = found["date"]
        iso = (np.strings.str_len(dates) == 10) & (np.strings.find(dates, b"-") == 4)
        if (
            len(found) == rows
            and iso.all()
            and np.isin(found["kind"], np.array(_RECORDED + _FORECAST, "S")).all()
        ):
            # Through a list: numpy crashes when it casts a long array of bytes that holds a bad date.
            mjd = to_mjd(np.array(dates.tolist(), "M8[D]")).astype(np.int64)
            recorded = np.isin(found["kind"], np.array(_RECORDED, "S"))
            return _Days(mjd, found["values"].copy(), recorded, np.arange(rows) + 2)
    return None


def _table_days(table: Table) -> _Days:
    if _KIND not in table.columns:
        _log.warning("%s has no %s, so any forecast rows count as observed", table.path, _KIND.upper())
    mjd, values, recorded = [], [], []
    for row in table:
        day = row.mjd("date")
        if day is None:
            raise row.error("the row has no DATE")
        numbers = [row.number(name) for name in _NUMBER_COLUMNS]
        kind = row.text(_KIND).upper()
        if kind not in _RECORDED + _FORECAST and (
            kind or (_KIND in table.columns and numbers[-1] is not None)
        ):
            raise row.error(f"{_KIND.upper()} is {kind[:20]!r}; expected OBS, INT, PRD or PRM")
        mjd.append(day // 1)
        values.append(numbers)
        recorded.append(kind not in _FORECAST)
    shaped = np.array(values, float).reshape(-1, len(_NUMBER_COLUMNS))
    return _Days(np.array(mjd, np.int64), shaped, np.array(recorded, bool), np.array(table.lines, np.int64))


def _text_days(text: str, label: str) -> _Days:
    dates, values, recorded, lines = [], [], [], []
    section = None
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        if line[:1].isalpha():
            words = line.upper().split()
            section = words[-1] if words[0] == "BEGIN" else None if words[0] == "END" else section
        elif section and line and line[0] != "#":
            try:
                year, month, day = map(int, line.split(None, 3)[:3])
                dates.append(np.datetime64(f"{year:04d}-{month:02d}-{day:02d}", "D"))
                values.append([float(field) if field.strip() else np.nan for field in _text_fields(line)])
            except ValueError:
                cause = "the row does not follow the layout that the file's FORMAT line states"
                raise InputError(cause, label, number) from None
            recorded.append(section == "OBSERVED")
            lines.append(number)
    if section:
        _log.warning("%s: the file is cut short: its %s section never ends", label, section)
    shaped = np.array(values, float).reshape(-1, len(_NUMBER_COLUMNS))
    mjd = to_mjd(np.array(dates, "M8[D]")).astype(np.int64)
    return _Days(mjd, shaped, np.array(recorded, bool), np.array(lines, np.int64))


def _gfz_days(text: str, label: str) -> _Days:
    dates, rows, lines = [], [], []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if not words or words[0].startswith("#"):
            continue
        try:
            if len(words) != _GFZ_WORDS:
                raise ValueError(line)
            dates.append(np.datetime64("{:04d}-{:02d}-{:02d}".format(*map(int, words[:3])), "D"))
            rows.append([float(word) for word in (*words[_GFZ_AP], words[_GFZ_OBSERVED_FLUX])])
        except ValueError:
            cause = f"expected a date and {_GFZ_WORDS - 3} numbers, as in GFZ's Kp_ap_Ap_SN_F107 files"
            raise InputError(cause, label, number) from None
        lines.append(number)
    values = np.where(np.array(rows) == -1, np.nan, rows)
    # The flux starts fifteen years after ap, and the day of the download is not over.
    whole = np.asarray(np.isfinite(values).all(axis=1))
    recorded = np.logical_or.accumulate(whole) & np.logical_or.accumulate(whole[::-1])[::-1]
    mjd = to_mjd(np.array(dates, "M8[D]")).astype(np.int64)
    return _Days(mjd[recorded], values[recorded], recorded[recorded], np.array(lines, np.int64)[recorded])


def _text_fields(line: str) -> list[str]:
    if len(line) == _TEXT_WIDTH and line[-2] == ".":
        return [line[field] for field in _TEXT_FIELDS]
    # With the columns lost, the count of fields tells an observed, a daily and a monthly row apart.
    words = line.split()
    if len(words) not in (33, 32, 12) or not all("." in word for word in words[-5:]):
        raise ValueError(line)
    return [*(words[14:22] if len(words) > 12 else [""] * 8), words[-3]]


def _assembled(days: _Days, label: str, gaps_matter: bool) -> SpaceWeather:
    outside = np.flatnonzero((days.mjd < _MJD_RANGE[0]) | (days.mjd > _MJD_RANGE[1]))
    if len(outside):
        raise InputError("the date is not between 1900 and 2200", label, int(days.lines[outside[0]]))
    values = _plausible(days, label)
    usable = days.recorded & np.isfinite(values).any(axis=1)
    if not (np.isfinite(values[usable, -1]).any() and np.isfinite(values[usable, :-1]).any()):
        raise InputError("has no observed day with both F10.7 and ap", label)
    observed = _each_day_once(days, values, usable, label)
    first_mjd, last_mjd = int(days.mjd[observed[0]]), int(days.mjd[observed[-1]])
    record = np.full((last_mjd - first_mjd + 1, values.shape[1]), np.nan)
    record[days.mjd[observed] - first_mjd] = values[observed]
    gaps = np.flatnonzero(np.isnan(record).any(axis=1))
    if len(gaps) and gaps_matter:
        _warn_of_gaps(f"{label}: F10.7 or ap is missing", first_mjd + gaps)
    ahead = np.flatnonzero(~days.recorded & (days.mjd > last_mjd) & np.isfinite(values[:, -1]))
    ahead = ahead[np.unique(days.mjd[ahead], return_index=True)[1]]
    outlook = Outlook(
        days.mjd[ahead].astype(float), values[ahead, -1], values[ahead, :-1].mean(axis=1), last_mjd + 1
    )
    return SpaceWeather(
        first_mjd,
        record[:, -1].copy(),
        record[:, :-1].copy(),
        (outlook,) if len(ahead) else (),
        sources=((label, first_mjd),),
    )


def _warn_of_gaps(cause: str, mjd: Integers) -> None:
    span = f"from {format_date(mjd[0])} to {format_date(mjd[-1])}"
    _log.warning("%s on %d day(s) %s; the gaps will be interpolated", cause, len(mjd), span)


def _plausible(days: _Days, label: str) -> Floats:
    """Return the values, with NaN for such as -1 and 0.0, which stand for "not measured"."""
    low, high = np.array([(0.0, _MAX_AP)] * len(_AP_COLUMNS) + [_FLUX_RANGE_SFU]).T
    impossible = (days.values < low) | (days.values > high)
    if impossible.any():
        row, column = np.argwhere(impossible)[0]
        _log.warning(
            "%s, line %d: %s is %g, which cannot be; %d such value(s) are taken as gaps",
            label,
            days.lines[row],
            _NUMBER_COLUMNS[column].upper(),
            days.values[row, column],
            impossible.sum(),
        )
    return np.where(impossible, np.nan, days.values)


def _each_day_once(days: _Days, values: Floats, usable: Flags, label: str) -> Integers:
    rows = np.flatnonzero(usable)
    rows = rows[np.argsort(days.mjd[rows], kind="stable")]
    repeats = np.flatnonzero(np.diff(days.mjd[rows]) == 0)
    for earlier, later in zip(rows[repeats], rows[repeats + 1], strict=True):
        if not np.array_equal(values[earlier], values[later], equal_nan=True):
            cause = f"{format_date(days.mjd[later])} is also on line {days.lines[earlier]}, with other values"
            raise InputError(cause, label, int(days.lines[later]))
    return np.delete(rows, repeats)


def path_list(paths: WeatherPaths) -> list[str]:
    return [fspath(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths or ())]


def merged_weather(paths: WeatherPaths = None, fallbacks: Sequence[SpaceWeather] = ()) -> SpaceWeather:
    """Return each day from the newest of the files that has it, else from `fallbacks`, else as shipped.

    Outlook files come before the forecast rows of index files, and the shorter before the longer.
    """
    records: list[SpaceWeather] = []
    outlooks: list[Outlook] = []
    for path in path_list(paths):
        text = read_text(path)
        if (outlook := parse_outlook(text, path)) is not None:
            outlooks.append(outlook)
        else:
            records.append(parse_space_weather(text, path, gaps_matter=False))
    if not (records or outlooks or fallbacks):
        return shipped_weather()
    records = [*sorted(records, key=lambda record: -record.end_mjd), *fallbacks, shipped_weather()]
    first_mjd, end_mjd = min(each.first_mjd for each in records), max(each.end_mjd for each in records)
    flux_sfu, ap = np.full(end_mjd - first_mjd, np.nan), np.full((end_mjd - first_mjd, 8), np.nan)
    owner = np.full(len(flux_sfu), -1)
    for number, record in reversed(list(enumerate(records))):
        days = slice(record.first_mjd - first_mjd, record.end_mjd - first_mjd)
        for merged, own in ((flux_sfu[days], record.f107_sfu), (ap[days], record.ap)):
            np.copyto(merged, own, where=np.isfinite(own))
        # A source that only fills another's gaps is not named.
        owner[days] = number
    changes = np.flatnonzero(np.diff(owner, prepend=-1))
    sources = tuple(
        (name, first_mjd + int(day))
        for day in changes
        if owner[day] >= 0
        for name, _ in records[owner[day]].sources
    )
    gaps = np.flatnonzero(np.isnan(flux_sfu) | np.isnan(ap).any(axis=1))
    # Gaps before the first satellite bear on nothing.
    if len(gaps := gaps[first_mjd + gaps >= shipped_weather().first_mjd]):
        _warn_of_gaps("no source has F10.7 and ap", first_mjd + gaps)
    outlooks.sort(key=lambda each: (each.mjd[-1] - each.mjd[0] > 100, -each.issued_mjd))
    outlooks += sorted(
        (each for record in records for each in record.outlooks), key=lambda each: -each.issued_mjd
    )
    return SpaceWeather(first_mjd, flux_sfu, ap, tuple(outlooks), sources=sources)
