"""Published forecasts of the Sun: NASA's MSAFE, and SWPC's for 27 days, 45 days and the cycle."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from orbitlife._environment.weather import Outlook
from orbitlife._errors import InputError
from orbitlife._files.text import read_text
from orbitlife._time import now_mjd, to_mjd

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = f"({'|'.join(_MONTHS)})"
_MSAFE_ROW = re.compile(rf"^[ \t]*(\d{{4}})\.\d+[ \t]+{_MONTH}\b(.*)", re.I | re.M)
_27_DAY_ROW = re.compile(rf"^[ \t]*(\d{{4}})[ \t]+{_MONTH}[ \t]+(\d\d?)\b(.*)", re.I | re.M)
_45_DAY_FLUX = re.compile(r"45-DAY\s+F10\.7\s+CM\s+FLUX\s+FORECAST")
_45_DAY_CELL = re.compile(rf"\b(\d\d){_MONTH}(\d\d)[ \t]+(\S+)", re.I)
_ISSUED = re.compile(rf":Issued:\s*(\d{{4}})\s+{_MONTH}\s+(\d\d?)", re.I)
_FLUX_RANGE_SFU = (50.0, 500.0)  # Wider than any outlook has gone.
_AP_RANGE = (0.0, 400.0)  # The whole scale of ap.
# Monthly outlooks give 13-month means, so they begin with the first that was not yet complete.
_ROWS_BEFORE_ISSUE = 6
_MIDDLE_OF_MONTH_DAYS = 14


def parse_outlook(text: str, label: str) -> Outlook | None:
    """Return the outlook in a file's text, or None if it is no outlook."""
    head = text[: 2**14]
    if "predicted_f10.7" in head:
        return _cycle_prediction(text, label)
    if '"metric"' in head and head.lstrip().startswith(("{", "[")):
        return _45_days_json(text, label)
    if _MSAFE_ROW.search(head):
        return _msafe(text, label)
    if _45_DAY_FLUX.search(head):
        return _45_days(text, label)
    return _27_days(text, label) if _27_DAY_ROW.search(head) else None


def read_msafe(paths: Iterable[Path]) -> list[Outlook]:
    """Return the MSAFE outlooks in some files and folders."""
    outlooks = []
    for path in paths:
        for file in sorted(path.glob("[!.]*")) if path.is_dir() else [path]:
            outlook = parse_outlook(read_text(file), str(file))
            if outlook is None or outlook.high is None:
                raise InputError("is not an MSAFE outlook", file)
            outlooks.append(outlook)
    return outlooks


def _msafe(text: str, label: str) -> Outlook:
    rows = []
    for line, (year, month, rest) in _matches(_MSAFE_ROW, text):
        words = rest.split()
        if len(words) != 6:
            raise InputError("expected F10.7 and Ap at 95, 50 and 5 %, as in MSAFE's table 3", label, line)
        flux = [_number(word, "F10.7", _FLUX_RANGE_SFU, label, line) for word in words[:3]]
        # In the minimum of 2009 the lowest curve dipped below zero.
        ap = [max(_number(word, "Ap", (-10, _AP_RANGE[1]), label, line), 0) for word in words[3:]]
        rows.append([_mjd(year, month, "1", label, line), *flux, *ap])
    first_mjd, *columns = np.array(sorted(rows)).T
    high, median, low = (
        Outlook(first_mjd + _MIDDLE_OF_MONTH_DAYS, flux_sfu, ap, _monthly_issue_mjd(first_mjd), label)
        for flux_sfu, ap in zip(columns[:3], columns[3:], strict=True)
    )
    return replace(median, high=high, low=low)


def _json(text: str, label: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as fault:
        raise InputError("is not whole JSON", label, getattr(fault, "lineno", None)) from None


def _45_days_json(text: str, label: str) -> Outlook:
    content = _json(text, label)
    series: dict[str, dict[float, float]] = {"f107": {}, "ap": {}}
    ranges = {"f107": _FLUX_RANGE_SFU, "ap": _AP_RANGE}
    try:
        for number, record in enumerate(content["data"], 1):
            if (metric := record["metric"]) in series and record["value"] is not None:
                value = _number(
                    str(record["value"]), f"record {number}'s {metric}", ranges[metric], label, None
                )
                series[metric][float(to_mjd(np.datetime64(record["time"][:10], "D")))] = value
        issued_mjd = float(to_mjd(np.datetime64(content["issued"][:10], "D")))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(
            "expected `issued`, and `data` with a time, a metric and a value in each record", label
        ) from None
    if not series["f107"]:
        raise InputError("predicts no F10.7", label)
    rows = sorted([mjd, flux, series["ap"].get(mjd, np.nan)] for mjd, flux in series["f107"].items())
    mjd, flux_sfu, ap = np.array(rows).T
    return Outlook(mjd, flux_sfu, ap, issued_mjd, label)


def _cycle_prediction(text: str, label: str) -> Outlook:
    records, rows = _json(text, label), []
    for number, record in enumerate(records if isinstance(records, list) else [records], 1):
        try:
            mjd, flux = float(to_mjd(np.datetime64(record["time-tag"][:7], "M"))), record["predicted_f10.7"]
        except (KeyError, TypeError, ValueError):
            raise InputError(
                f"record {number} needs a time-tag such as 2027-06, and predicted_f10.7", label
            ) from None
        if flux not in (None, -1):
            rows.append([mjd, _number(str(flux), f"record {number}'s F10.7", _FLUX_RANGE_SFU, label, None)])
    if not rows:
        raise InputError("predicts no F10.7", label)
    first_mjd, flux_sfu = np.array(sorted(rows)).T
    return Outlook(
        first_mjd + _MIDDLE_OF_MONTH_DAYS, flux_sfu, flux_sfu * np.nan, _monthly_issue_mjd(first_mjd), label
    )


def _27_days(text: str, label: str) -> Outlook:
    rows = []
    for line, (year, month, day, rest) in _matches(_27_DAY_ROW, text):
        flux, ap = [*rest.split(), "", ""][:2]
        mjd = _mjd(year, month, day, label, line)
        flux_sfu = _number(flux, "F10.7", _FLUX_RANGE_SFU, label, line)
        rows.append([mjd, flux_sfu, _number(ap, "Ap", _AP_RANGE, label, line)])
    return _daily(rows, text, label)


def _45_days(text: str, label: str) -> Outlook:
    heading_line = next(_matches(_45_DAY_FLUX, text))[0]
    flux_sfu, ap = {}, {}
    for line, (day, month, year, value) in _matches(_45_DAY_CELL, text):
        mjd = _mjd(f"20{year}", month, day, label, line)
        if line > heading_line:
            flux_sfu[mjd] = _number(value, "F10.7", _FLUX_RANGE_SFU, label, line)
        else:
            ap[mjd] = _number(value, "Ap", _AP_RANGE, label, line)
    if not flux_sfu:
        raise InputError("the flux forecast has no days", label, heading_line)
    return _daily([[mjd, flux, ap.get(mjd, np.nan)] for mjd, flux in flux_sfu.items()], text, label)


def _daily(rows: list[list[float]], text: str, label: str) -> Outlook:
    mjd, flux_sfu, ap = np.array(sorted(rows)).T
    stated = [_mjd(year, month, day, label, line) for line, (year, month, day) in _matches(_ISSUED, text)]
    return Outlook(mjd, flux_sfu, ap, stated[0] if stated else float(mjd[0]), label)


def _monthly_issue_mjd(first_mjd: np.ndarray) -> float:
    return min(float(first_mjd[: _ROWS_BEFORE_ISSUE + 1][-1]), now_mjd() // 1)


def _matches(pattern: re.Pattern[str], text: str) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Yield each match's line and groups."""
    line, position = 1, 0
    for match in pattern.finditer(text):
        line, position = line + text.count("\n", position, match.start()), match.start()
        yield line, match.groups()


def _mjd(year: str, month: str, day: str, label: str, line: int) -> float:
    try:
        return float(to_mjd(np.datetime64(date(int(year), _MONTHS.index(month.lower()) + 1, int(day)))))
    except ValueError:
        raise InputError(f"{year} {month} {day} is no date", label, line) from None


def _number(word: str, what: str, limits: tuple[float, float], label: str, line: int | None) -> float:
    try:
        if limits[0] <= (value := float(word.replace(",", "."))) <= limits[1]:
            return value
    except ValueError:
        pass
    raise InputError(f"{what} is {word[:20]!r}; expected {limits[0]:g} to {limits[1]:g}", label, line)
