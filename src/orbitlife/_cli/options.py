"""Options and checks that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class ModelName(StrEnum):
    NRLMSISE00 = "nrlmsise00"
    MSIS21 = "msis21"


class WeatherName(StrEnum):
    FORECAST = "forecast"
    OBSERVED = "observed"
    CONSTANT = "constant"


SpaceWeatherOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="CelesTrak's SW-All file. Without it, the shipped indices are used."),
]
ModelOption = Annotated[
    ModelName, typer.Option(help="The density model. MSIS 2.1's licence restricts commercial use.")
]
