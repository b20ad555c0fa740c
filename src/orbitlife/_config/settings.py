"""The top level of the settings, and the sections for downloads and for the simulated catalogue."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from orbitlife._config.section import NotNegative, PathText, Section, Share, Text, as_list
from orbitlife._config.study import Study
from orbitlife._config.targets import Assessment, Catalogue, Validation, option
from orbitlife._locations import resource


class Download(Section):
    """What a run downloads first, at most once a day. See [Download data](downloads.md)."""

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
