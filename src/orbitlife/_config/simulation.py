"""The settings of the simulated catalogue."""

from typing import Annotated

from pydantic import Field

from orbitlife._config.section import Section, Share


class Simulation(Section):
    """The catalogue that is simulated when no element sets are given."""

    objects: Annotated[int, Field(ge=2, le=200_000)] = 14
    """How many objects, spheres included."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The same seed gives the same catalogue."""
    set_interval_days: Annotated[float, Field(ge=0.1, le=30)] = 1
    """The mean time between an object's element sets."""
    manoeuvring_share: Share = 0
    """The share of satellites that raise their orbit once."""
    outlier_share: Share = 0
    """The share of element sets whose mean motion is far off."""
