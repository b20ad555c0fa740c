"""The top level of the settings."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from orbitlife._config.assessment import Assessment
from orbitlife._config.catalogue import Catalogue
from orbitlife._config.download import Download
from orbitlife._config.section import PathText, Section, as_list
from orbitlife._config.simulation import Simulation
from orbitlife._config.study import Study
from orbitlife._config.validation import Validation
from orbitlife._locations import resource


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
    density_model: Literal["nrlmsise00", "msis21"] = "nrlmsise00"
    """The atmosphere. The licence of MSIS 2.1 restricts commercial use."""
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
