"""The settings of the target `validation`."""

from datetime import date
from typing import Annotated

from pydantic import BeforeValidator, Field

from orbitlife._config.section import Count, PathText, Positive, Section, as_list

_START_YEARS = (2003, 2005, 2007, 2009, 2011, 2013, 2015, 2017, 2019, 2020)


class Validation(Section):
    """The target `validation`. It needs `elements`, and a `satcat` with masses and areas."""

    starts: Annotated[tuple[date, ...], BeforeValidator(as_list), Field(min_length=1)] = tuple(
        date(year, 1, 10) for year in _START_YEARS
    )
    """The dates from which forecasts of years are replayed."""
    objects: Count = 100
    """The most objects for each start and each source of β."""
    members: Count = 64
    """The size of each ensemble."""
    folds: Annotated[int, Field(ge=2, le=20)] = 2
    """Launches fall into this many groups, each scored with a climatology fitted to the others."""
    split: date | None = date(2013, 1, 1)
    """Later starts are also scored with climatologies that saw nothing after this date."""
    leads_days: Annotated[tuple[Positive, ...], BeforeValidator(as_list)] = ()
    """Each adds a replay of every listed re-entry from so many days before it. That needs dense histories."""
    msafe: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Files or folders of NASA's MSAFE outlooks. With them, present practice is scored too."""
    sunspots: PathText | None = None
    """SILSO's `SN_m_tot_V2.0.csv`. With it, the Sun's ensemble is scored by itself too."""
