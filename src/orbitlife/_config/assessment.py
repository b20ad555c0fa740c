"""The settings of a batch of disposal assessments."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from orbitlife._config.section import Count, PathText, Section, as_list


class Assessment(Section):
    """Disposal assessments, with a job for each design."""

    missions: Annotated[tuple[PathText, ...], BeforeValidator(as_list)] = ()
    """Mission files, or tables of designs. With none, the shipped example is assessed."""
    members: Annotated[Count, Field(le=100_000)] | None = None
    """The size of each design's ensemble. Default: 1,000, or 200 for a transfer orbit."""
    seed: Annotated[int, Field(ge=0, le=2**32)] = 0
    """The same seed gives the same probabilities."""
    quick: bool = False
    """Leave out the launch-date sweep and what would pass."""
    density_correction: Literal["climatology", "none"] = "climatology"
    """Correct the density model's known bias, or use it plain."""
