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
    list[Path] | None,
    typer.Option(
        metavar="FILE", help="Indices or an outlook. Repeatable. Other days are the archive's, or shipped."
    ),
]
ModelOption = Annotated[
    ModelName, typer.Option(help="The density model. MSIS 2.1's licence restricts commercial use.")
]
