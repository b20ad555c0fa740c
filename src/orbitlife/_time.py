"""Time. The physics counts in Modified Julian Days (MJD) of UTC; people see ISO 8601."""

from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orbitlife._arrays import Floats
from orbitlife._errors import InputError

MJD_ZERO_JD = 2400000.5
J2000_MJD = 51544.5

_MJD_ZERO = datetime(1858, 11, 17, tzinfo=UTC)
_MJD_ZERO_US = np.datetime64("1858-11-17", "us")
_MICROSECONDS_PER_DAY = 86400e6


def to_mjd(times: ArrayLike) -> Floats:
    return (np.asarray(times, dtype="datetime64[us]") - _MJD_ZERO_US) / np.timedelta64(1, "D")


def to_datetime64(mjd: ArrayLike) -> NDArray[np.datetime64]:
    """NaN becomes NaT. Microseconds, because nanoseconds run out in 2262."""
    return _MJD_ZERO_US + np.round(np.asarray(mjd, float) * _MICROSECONDS_PER_DAY).astype("timedelta64[us]")


def parse_time(text: str, what: str = "the date") -> float:
    """The MJD of an ISO 8601 date or time, taken as UTC unless it names an offset."""
    try:
        moment = datetime.fromisoformat(text.strip())
    except ValueError:
        raise InputError(
            f"{what} is {text!r}; expected ISO 8601, such as 2024-03-01 or 2024-03-01T12:00:00"
        ) from None
    return datetime_to_mjd(moment)


def datetime_to_mjd(moment: datetime) -> float:
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _MJD_ZERO) / timedelta(days=1)


def format_time(mjd: float) -> str:
    return f"{np.datetime_as_string(to_datetime64(mjd + 0.5 / 86400), unit='s')}Z"


def format_date(mjd: float) -> str:
    return str(np.datetime_as_string(to_datetime64(mjd), unit="D"))


def now_mjd() -> float:
    return (datetime.now(UTC) - _MJD_ZERO) / timedelta(days=1)
