"""The settings of the targets that forecast. Those that `Options` has take its defaults, limits and words."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from orbitlife._config.section import Count, NotNegative, PathText, Positive, Section, Share, as_list
from orbitlife._forecast.inputs.options import SETTINGS

_START_YEARS = (2003, 2005, 2007, 2009, 2011, 2013, 2015, 2017, 2019, 2020)


def option(name: str) -> Any:
    """Return the field for one of `Options`."""
    setting = SETTINGS[name]
    least, most = setting.span or (None, None)
    return Field(setting.default, description=setting.help, ge=least, le=most)


class Ensemble(Section):
    members: Count = option("members")
    seed: int = option("seed")

    def options(self) -> dict[str, Any]:
        """Return the keys that are fields of `Options`."""
        return self.model_dump(include=set(SETTINGS), exclude_none=True)


class Catalogue(Ensemble):
    """The fit of all objects together, and their lifetimes."""

    shards: Annotated[Count, Field(le=4096)] = 4
    """Objects are cleaned and forecast in this many jobs, which is the most cores that a run can use."""
    time_step_days: Annotated[Positive, Field(ge=0.5, le=30)] = 2
    """The spacing of the density correction in time."""
    orbit_plane_terms: bool = True
    """Let the correction depend on the latitudes and local times that an orbit passes through."""
    check_spheres: bool = True
    """Set aside a sphere whose listed β disagrees with the others'."""
    horizon_years: Positive = option("horizon_years")
    density_correction: Literal["climatology", "none"] | None = None
    """What the calibration fades into. Default: `climatology`, or `none` for simulated sets."""
    keep_days: Annotated[NotNegative, Field(le=60)] | None = None
    """Has no effect, since every run makes every forecast anew."""
    keep_tolerance: Share = 0.02
    """Has no effect."""


class Validation(Ensemble):
    """The target `validation`. It needs `elements`, and a `satcat` with masses and areas."""

    starts: Annotated[tuple[date, ...], BeforeValidator(as_list), Field(min_length=1)] = tuple(
        date(year, 1, 10) for year in _START_YEARS
    )
    """The dates from which forecasts of years are replayed."""
    objects: Count = 100
    """The most objects for each start and each source of β."""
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


class Assessment(Ensemble):
    """Disposal assessments, with a job for each design."""

    members: Count | None = option("members")  # type: ignore[assignment]
    missions: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Mission files, or tables of designs. With none, the shipped example is assessed."""
    quick: bool = False
    """Leave out the launch-date sweep and what would pass."""
    density_correction: Literal["climatology", "none"] = option("density_correction")
