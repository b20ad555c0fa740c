"""The settings of the simulated catalogue."""

from datetime import date
from typing import Annotated

from pydantic import Field

from orbitlife._config.section import NotNegative, Section, Share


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
