"""The settings of the download rule. The account and the services' addresses come from the environment."""

from datetime import date
from typing import Annotated

from pydantic import BeforeValidator

from orbitlife._config.section import PathText, Section, Text, as_list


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
