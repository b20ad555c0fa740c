"""Time. The physics counts in Modified Julian Days (MJD) of UTC; people see ISO 8601."""

import contextlib
import re
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitlife._arrays import Floats
from orbitlife._errors import InputError
from orbitlife._files.cells import parse_moment

MJD_ZERO_JD = 2400000.5
J2000_MJD = 51544.5

_MJD_ZERO = datetime(1858, 11, 17, tzinfo=UTC)
_MJD_ZERO_US = np.datetime64("1858-11-17", "us")
_MICROSECONDS_PER_DAY = 86400e6
_DAYS_FROM_TODAY = {"yesterday": -1, "today": 0, "tomorrow": 1}


def to_mjd(times: ArrayLike) -> Floats:
    return (np.asarray(times, dtype="datetime64[us]") - _MJD_ZERO_US) / np.timedelta64(1, "D")


def to_datetime64(mjd: ArrayLike) -> NDArray[np.datetime64]:
    """NaN becomes NaT. Microseconds, because nanoseconds run out in 2262."""
    return _MJD_ZERO_US + np.round(np.asarray(mjd, float) * _MICROSECONDS_PER_DAY).astype("timedelta64[us]")


def parse_time(text: str, what: str = "the date") -> float:
    """Return the MJD of an ISO 8601 time, `today`, or a date in words; UTC unless it names an offset."""
    words = " ".join(text.lower().split())
    if words == "now":
        return now_mjd()
    if words in _DAYS_FROM_TODAY:
        return today_mjd() + _DAYS_FROM_TODAY[words]
    with contextlib.suppress(ValueError):
        return datetime_to_mjd(datetime.fromisoformat(text.strip()))
    cause = "expected ISO 8601, such as 2024-03-01 or 2024-03-01T12:00:00, or else 1 March 2024 or today"
    # With a year of two digits, 27 Jun 01 could be either way round.
    if re.search(r"\d{4}", words):
        words = re.sub(r"(?<=\d)(st|nd|rd|th)\b( of)?", "", words)
        words = re.sub(r"^([a-z]+),? (\d{4})$", r"1 \1 \2", re.sub(r"^\d{4}-\d\d$", r"\g<0>-01", words))
        try:
            return datetime_to_mjd(parse_moment(re.sub(r"(?<=[a-z]),", "", words)).utc)
        except ValueError as error:
            cause = cause if str(error).startswith("expected") else str(error)
    raise InputError(f"{what} is {text[:60]!r}; {cause}")


def datetime_to_mjd(moment: datetime) -> float:
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _MJD_ZERO) / timedelta(days=1)


def format_time(mjd: float) -> str:
    return f"{np.datetime_as_string(to_datetime64(mjd + 0.5 / 86400), unit='s')}Z"


def format_date(mjd: float) -> str:
    return str(np.datetime_as_string(to_datetime64(mjd), unit="D"))


def now_mjd() -> float:
    return datetime_to_mjd(datetime.now(UTC))


def today_mjd() -> float:
    """Return 00:00 UTC of today."""
    return float(int(now_mjd()))
