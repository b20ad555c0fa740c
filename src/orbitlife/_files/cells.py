"""Numbers and dates as people and spreadsheets spell them. Anything ambiguous raises ValueError."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from typing import NamedTuple

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.I | re.A)
_ONE_SEPARATOR = re.compile(r"[+-]?\d*[.,]\d+(e[+-]?\d+)?", re.I | re.A)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.A)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '’\xa0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.A)

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_TIME = re.compile(
    r"(?:t|,?\s{1,4})(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)?\s?(?:z|utc|gmt|([+-]\d\d):?(\d\d)?)?$",
    re.A,
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ](\d\d?)[-/. ](\d\d?)|(\d{4})(\d\d)(\d\d)", re.A)
_ORDINAL = re.compile(r"(\d{4})-(\d{3})", re.A)
_DAY_COUNT = re.compile(r"\d{5}([.,]\d+)?", re.A)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})", re.A)
_MONTH_NAMED = [
    re.compile(pattern, re.A)
    for pattern in (
        r"(?P<day>\d\d?)\.?[- ](?P<month>[a-z]{3,9})\.?[- ](?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
        r"(?P<year>\d{4})[- ](?P<month>[a-z]{3,9})[- ]{1,2}(?P<day>\d\d?)",
    )
]


class Precision(IntEnum):
    DAY = 0
    MINUTE = 1
    SECOND = 2
    FRACTION = 3


class Moment(NamedTuple):
    utc: datetime
    precision: Precision


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that these cells show beyond doubt, if they show just one."""
    distinct = set(texts)
    marks = [mark for mark in ".," if any(_has_decimals(text.strip()) for text in distinct if mark in text)]
    return marks[0] if len(marks) == 1 else None


def parse_number(text: str, mark: str = ".") -> float:
    """The number in a cell. `mark`, the table's decimal mark, settles what 1,234 and 1.234 mean."""
    text = text.strip().lstrip("'").replace("−", "-")
    if _MAYBE_THOUSANDS.fullmatch(text):
        if mark not in text:
            raise ValueError("it could hold decimals or thousands: write it without a thousands separator")
    elif grouped := _GROUPED.fullmatch(text):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError("expected a number")
    return float(text)


def parse_integer(text: str, mark: str = ".") -> int:
    text = text.strip().lstrip("'")
    if _MAYBE_THOUSANDS.fullmatch(text) and mark not in text:
        return int(text[:-4] + text[-3:])
    number = parse_number(text, mark)
    # A spreadsheet that shows 1.23E+05 has dropped digits.
    if not number.is_integer() or abs(number) > 2**53 or "e" in text.lower():
        raise ValueError("expected a whole number")
    return int(number)


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """Whether a column's dates are like 31/12/2024, or like 12/31/2024; None if it does not show."""
    orders = set()
    for text in texts:
        if found := _YEAR_LAST.match(text.strip()):
            first, second = int(found[1]), int(found[3])
            if (first > 12) != (second > 12):
                orders.add(first > 12)
    return orders.pop() if len(orders) == 1 else None


def parse_moment(text: str, day_first: bool | None = None) -> Moment:
    """A date with or without a time, taken as UTC unless it names an offset."""
    text = text.strip().lstrip("'").lower()
    time = _TIME.search(text) if len(text) < 80 else None
    day = _parse_day(text[: time.start()] if time else text, day_first)
    if not time:
        return Moment(day, Precision.DAY)
    hours, minutes, seconds, fraction, half, offset_hours, offset_minutes = time.groups()
    if int(hours) > (12 if half else 23) or int(minutes) > 59 or int(seconds or 0) > 60:
        raise ValueError("there is no such time of day")
    since_midnight = timedelta(
        hours=int(hours) % 12 + 12 * (half == "pm") if half else int(hours),
        minutes=int(minutes),
        seconds=float(f"{seconds or 0}.{fraction or 0}"),
    )
    if offset_hours:
        since_midnight -= timedelta(
            hours=int(offset_hours), minutes=int(offset_hours[0] + (offset_minutes or "0"))
        )
    precision = Precision.FRACTION if fraction else Precision.SECOND if seconds else Precision.MINUTE
    return Moment(day + since_midnight, precision)


def full_year(two_digits: int) -> int:
    """The year that two digits mean: nothing was in orbit before 1957."""
    return two_digits + (1900 if two_digits >= 57 else 2000)


def _has_decimals(text: str) -> bool:
    return bool(_ONE_SEPARATOR.fullmatch(text)) and not _MAYBE_THOUSANDS.fullmatch(text)


def _parse_day(text: str, day_first: bool | None) -> datetime:
    if found := _YEAR_FIRST.fullmatch(text):
        return _day(*(int(part) for part in found.groups() if part))
    if (found := _ORDINAL.fullmatch(text)) and 1 <= int(found[2]) <= 366:
        return _day(int(found[1]), 1, 1) + timedelta(days=int(found[2]) - 1)
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        if day_first is None:
            if found[2] != "." and first != second and max(first, second) <= 12:
                raise ValueError("day and month could be either way round: write it as YYYY-MM-DD")
            day_first = second <= 12
        return _day(year, second, first) if day_first else _day(year, first, second)
    for pattern in _MONTH_NAMED:
        if found := pattern.fullmatch(text):
            for month, name in enumerate(_MONTHS, 1):
                if name.startswith(found["month"]):
                    year = int(found["year"])
                    return _day(full_year(year) if year < 100 else year, month, int(found["day"]))
    if _DAY_COUNT.fullmatch(text):
        raise ValueError("it looks like a spreadsheet's count of days: format the column as YYYY-MM-DD")
    raise ValueError("expected a date such as 2024-03-01")


def _day(year: int, month: int, day: int) -> datetime:
    if not 1800 <= year <= 9000:
        raise ValueError("the year is out of range")
    try:
        return datetime(year, month, day, tzinfo=UTC)
    except ValueError:
        raise ValueError("there is no such day") from None


def plain_value(value: object) -> object:
    """A result's value as Python's own type, with None for NaN and infinity."""
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
