"""The settings, but for the study's. Those that `Options` has take its defaults, limits and words."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from orbitlife._config.section import Count, NotNegative, PathText, Positive, Section, Share, Text, as_list
from orbitlife._config.study import Study
from orbitlife._forecast.inputs.options import MEMBERS, SETTINGS
from orbitlife._locations import resource

_START_YEARS = range(2003, 2025)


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

    members: Annotated[Count, Field(le=100_000)] = 3 * MEMBERS
    """The size of the ensemble that the objects of one date share. `leads_days` use at most 1,000."""
    starts: Annotated[tuple[date, ...], BeforeValidator(as_list), Field(min_length=1)] = tuple(
        date(year, 1, 10) for year in _START_YEARS
    )
    """The dates from which forecasts of years are replayed."""
    objects: Count = 100
    """The most objects in a sample, for each start and each source of β."""
    folds: Annotated[int, Field(ge=2, le=20)] = 2
    """Launches fall into this many groups, each scored with a climatology fitted to the others."""
    split: date | None = date(2013, 1, 1)
    """Later starts are also scored with climatologies that saw nothing after this date."""
    leads_days: Annotated[tuple[Positive, ...], BeforeValidator(as_list)] = ()
    """Each adds a replay of every listed re-entry from so many days before it. That needs dense histories."""
    lead_elements: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Files or folders of such histories. Default: `elements`."""
    lead_decays: PathText | None = None
    """The list of their re-entries. Default: `satcat`."""
    msafe: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Files or folders of NASA's MSAFE outlooks. They pull the forecasts, and give present practice."""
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


class Download(Section):
    """What a run downloads first, at most once a day. See [Download data](data.md#download)."""

    elements: bool = False
    """Download the sets of the objects in the study's tables, and read them beside any `elements`."""
    catalogue: bool = False
    """Download every object's current set and the SATCAT, and read all sets that the archive holds."""
    groups: Annotated[tuple[Text, ...], BeforeValidator(as_list)] = ()
    """CelesTrak groups, such as `cubesat`, whose members are downloaded as well."""
    since: date | None = None
    """The first day of publication that histories cover. Default: launch."""
    until: date | None = None
    """The last day of publication that histories cover. Default: today."""
    decays: bool = False
    """Download re-entry dates, to `results/download/decays.csv`."""
    space_weather: bool = False
    """Download `SW-All.csv`, and use it in place of the shipped indices."""
    archive: PathText | None = None
    """The folder that keeps every download. Default: `ORBITLIFE_ARCHIVE`, or else your data folder."""

    def file_names(self) -> dict[str, str]:
        """Return what the download rule gives the run, by role."""
        wanted = {
            ("elements", "elements"): self.elements or self.catalogue,
            ("satcat", "satcat.csv"): self.catalogue,
            ("decays", "decays.csv"): self.decays,
            ("space_weather", "SW-All.csv"): self.space_weather,
        }
        return {role: name for (role, name), is_wanted in wanted.items() if is_wanted}


class Simulation(Section):
    """The catalogue that is simulated when no element sets are given."""

    objects: Annotated[int, Field(ge=2, le=200_000)] = 14
    """How many objects, spheres included. They are launched in sevens."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The same seed gives the same catalogue."""
    start: date = date(2015, 11, 1)
    """The day of the first element sets."""
    days: Annotated[float, Field(ge=10, le=3660)] = 450
    """How long the objects are followed."""
    set_interval_days: Annotated[float, Field(ge=0.1, le=30)] = 1
    """The mean time between an object's element sets."""
    noise_m: Annotated[NotNegative, Field(le=1000)] = 3
    """The scatter of a set's semi-major axis. A fiftieth of a day's decay is added to it."""
    density_factor: Annotated[float, Field(ge=0.2, le=5)] = 1.3
    """The true density over the model's. It wanders about this by some 10 % with time and altitude."""
    manoeuvring_share: Share = 0
    """The share of satellites that raise their orbit once, by 1 to 5 km."""
    outlier_share: Share = 0
    """The share of element sets whose semi-major axis is off by 0.3 to 5 km."""


class Settings(Section):
    """The inputs, which all targets share."""

    elements: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Files or folders of element sets. With none, the run is the demo, on a simulated catalogue."""
    space_weather: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Files such as CelesTrak's `SW-All.csv`. Other days come from the archive's copy, or as shipped."""
    satcat: PathText | None = None
    """A satellite catalogue, for the names, types and known re-entries in `catalogue` and `validation`."""
    spheres: Annotated[Literal["thesis"] | PathText | None, Field(union_mode="left_to_right")] = None
    """The table of spheres of known β. Default: `resources/spheres.csv`, with three entries corrected;
    `thesis` names the thesis's own."""
    density_model: Literal["nrlmsise00", "msis21"] = option("density_model")
    download: Download = Download()
    study: Study = Study()
    catalogue: Catalogue = Catalogue()
    validation: Validation = Validation()
    assessment: Assessment = Assessment()
    simulation: Simulation = Simulation()

    @property
    def simulated(self) -> bool:
        return not (self.elements or self.download.elements or self.download.catalogue)

    @property
    def spheres_path(self) -> str:
        shipped = {None: "spheres.csv", "thesis": "spheres_thesis.csv"}
        return str(resource(shipped[self.spheres]) if self.spheres in shipped else self.spheres)

    @field_validator("download")
    @classmethod
    def _nothing_unused(cls, download: Download, info: ValidationInfo) -> Download:
        if download.groups and not download.elements:
            raise ValueError("`groups` needs `elements: true`")
        if download.space_weather and info.data.get("space_weather"):
            raise ValueError("give a `space_weather` file or download one, not both")
        if download.space_weather and not (
            download.elements or download.catalogue or info.data.get("elements")
        ):
            raise ValueError("the demo downloads nothing; give `elements` or set `download.elements`")
        return download
