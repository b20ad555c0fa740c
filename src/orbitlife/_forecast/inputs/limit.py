"""A time to be down in."""

from dataclasses import dataclass

from orbitlife._checks import require_between, require_number
from orbitlife._errors import InputError

# The FCC's and ESA's limit, and the probability at which STELA judges a Monte Carlo.
DEFAULT_YEARS, DEFAULT_PROBABILITY = 5.0, 0.9


@dataclass(frozen=True)
class Limit:
    """Down within `years` of the end of the mission, or else of the epoch, with at least this probability."""

    years: float = DEFAULT_YEARS
    probability: float = DEFAULT_PROBABILITY

    def __post_init__(self) -> None:
        require_between("the limit", self.years, 0.01, 200, "years")
        require_share("the probability", self.probability, 0.01, 0.99)


def require_share(what: str, value: float, least: float, most: float) -> None:
    """A percentage typed without its sign is told so."""
    require_number(what, value)
    if value > most and least <= value / 100 <= most and value > 1:
        raise InputError(f"{what} is {value:g}; expected {least:g} to {most:g}, so write {value:g}%")
    require_between(what, value, least, most)
