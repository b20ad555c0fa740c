"""The times that users give: moments, and a limit on the time to be down in."""

from dataclasses import dataclass
from datetime import date, datetime, time

from orbitlife._checks import require_between
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.units import require_share
from orbitlife._time import datetime_to_mjd, parse_time

Time = str | date | datetime
DEFAULT_YEARS = 5.0  # the FCC's and ESA's limit
DEFAULT_PROBABILITY = 0.9  # that at which STELA judges a Monte Carlo


@dataclass(frozen=True)
class Limit:
    """Down within `years` of the end of the mission, or else of the epoch, with at least this probability."""

    years: float = DEFAULT_YEARS
    probability: float = DEFAULT_PROBABILITY

    def __post_init__(self) -> None:
        require_between("the limit", self.years, 0.01, 200, "years")
        require_share("the probability", self.probability, 0.01, 0.99)


def as_mjd(moment: Time, what: str) -> float:
    if isinstance(moment, date):
        mjd = datetime_to_mjd(moment if isinstance(moment, datetime) else datetime.combine(moment, time()))
    else:
        mjd = parse_time(str(moment), what)
    if not parse_time("1957-10-04") <= mjd <= parse_time("2200-01-01"):
        raise InputError(f"{what} is {moment}; expected a time from 1957-10-04 to 2200")
    return mjd
