"""`orbitlife propagate`: one state vector, flown through recorded weather."""

from dataclasses import replace
from enum import StrEnum
from typing import Annotated

import typer

from orbitlife._checks import require_between
from orbitlife._cli.options import ModelName, ModelOption, SpaceWeatherOption
from orbitlife._cli.output import Column, Format, FormatOption, print_record
from orbitlife._errors import InputError

EXAMPLE = (
    "Example: orbitlife propagate --state 6798137,0,0,0,4756.3,6001 --epoch 2016-04-21 "
    "--beta 0.03125 --radiation 0.015 --days 100 --method averaged"
)

_COLUMNS = [
    Column("method", "method"),
    Column("epoch", "start"),
    Column("end", "end"),
    Column("start_altitude_km", "mean altitude at the start (km)", ".3f"),
    Column("end_altitude_km", "mean altitude at the end (km)", ".3f"),
    Column("sma_loss_km", "loss of semi-major axis (km)", ".4f"),
    Column("reentry_days", "days to re-entry", ".3f"),
]


class MethodName(StrEnum):
    COWELL = "cowell"
    AVERAGED = "averaged"


def propagate(
    state: Annotated[
        str, typer.Option(metavar="X,Y,Z,VX,VY,VZ", help="GCRF position and velocity, m and m/s.")
    ],
    epoch: Annotated[str, typer.Option(metavar="TIME", help="The state's time, ISO 8601 in UTC.")],
    beta: Annotated[float, typer.Option(help="C_D·A/m in m²/kg.")],
    days: Annotated[float, typer.Option(help="How long to fly, unless it re-enters first.")],
    radiation: Annotated[float, typer.Option(help="C_R·A/m in m²/kg.")] = 0.0,
    method: Annotated[MethodName, typer.Option(help="Every step, or orbit averages.")] = MethodName.COWELL,
    space_weather: SpaceWeatherOption = None,
    density_model: ModelOption = ModelName.NRLMSISE00,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Fly a state vector through recorded space weather."""
    import numpy as np

    from orbitlife._time import format_time, parse_time

    start_mjd, state_m = parse_time(epoch, "--epoch"), np.array(_six_numbers(state))
    require_between("--beta", beta, 0, 100, "m²/kg")
    require_between("--radiation", radiation, 0, 100, "m²/kg")
    require_between("--days", days, 1e-4, 1e6)

    from orbitlife._environment.atmosphere import Atmosphere
    from orbitlife._forecast.futures.weather import known_weather
    from orbitlife._propagation import propagate as physics
    from orbitlife._propagation.flight import Body, State

    atmosphere = Atmosphere(replace(known_weather(space_weather), keep_flares=True), density_model.value)
    flown = physics.propagate(
        State(start_mjd, state_m), Body(beta, radiation), atmosphere, days, method.value
    )
    result = {
        "method": method.value,
        "epoch": format_time(start_mjd),
        "end": format_time(flown.mjd[-1]),
        "start_altitude_km": flown.altitude_km[0],
        "end_altitude_km": flown.altitude_km[-1],
        "sma_loss_km": flown.sma_loss_km,
        "reentry_days": flown.reentry_days,
    }
    print_record(result, _COLUMNS, output_format)


def _six_numbers(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.strip("[]() ").replace(",", " ").split()]
    except ValueError:
        numbers = []
    if len(numbers) != 6:
        raise InputError(f"--state is {text!r}; expected six numbers, X,Y,Z,VX,VY,VZ, in m and m/s")
    return numbers
