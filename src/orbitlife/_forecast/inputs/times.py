"""The times that users give."""

from datetime import date, datetime, time

from orbitlife._errors import InputError
from orbitlife._time import datetime_to_mjd, parse_time

Time = str | date | datetime


def as_mjd(moment: Time, what: str) -> float:
    if isinstance(moment, date):
        mjd = datetime_to_mjd(moment if isinstance(moment, datetime) else datetime.combine(moment, time()))
    else:
        mjd = parse_time(str(moment), what)
    if not parse_time("1957-10-04") <= mjd <= parse_time("2200-01-01"):
        raise InputError(f"{what} is {moment}; expected a time from 1957-10-04 to 2200")
    return mjd
