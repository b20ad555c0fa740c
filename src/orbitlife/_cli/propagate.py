"""`orbitlife propagate`: one state vector, flown once."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from orbitlife._checks import require_between
from orbitlife._cli.options import with_options
from orbitlife._cli.output import Column, Format, FormatOption, print_record
from orbitlife._errors import InputError
from orbitlife._files.atomic import require_writable
from orbitlife._forecast.inputs.options import Options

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
    Column("weather_forecast_from", "weather forecast from", ".10"),
    Column("density_model", "density model"),
    Column("density_correction", "its correction"),
]


class MethodName(StrEnum):
    COWELL = "cowell"
    AVERAGED = "averaged"


@with_options("space_weather", "density_model")
def propagate(
    options: Options,
    state: Annotated[
        str, typer.Option(metavar="X,Y,Z,VX,VY,VZ", help="GCRF position and velocity, m and m/s.")
    ],
    epoch: Annotated[str, typer.Option(metavar="TIME", help="The state's time, ISO 8601 in UTC.")],
    beta: Annotated[float, typer.Option(help="C_D·A/m in m²/kg.")],
    days: Annotated[float, typer.Option(help="How long to fly, unless it re-enters first.")],
    radiation: Annotated[float, typer.Option(help="C_R·A/m in m²/kg.")] = 0.0,
    method: Annotated[MethodName, typer.Option(help="Every step, or orbit averages.")] = MethodName.COWELL,
    trajectory: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the altitude and the state against time, as CSV."),
    ] = None,
    oem: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the states as a CCSDS OEM.")] = None,
    step: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Between the points in those files; by default 60."),
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Fly a state vector through the plain density model, under the recorded or else the expected Sun."""
    import numpy as np

    from orbitlife._time import format_time, parse_time

    start_mjd, state_m = parse_time(epoch, "--epoch"), np.array(_six_numbers(state))
    require_between("--beta", beta, 0, 100, "m²/kg")
    require_between("--radiation", radiation, 0, 100, "m²/kg")
    require_between("--days", days, 1e-4, 1e6)
    if step is not None and trajectory is None and oem is None:
        raise InputError("--step is for --trajectory and --oem")

    require_writable(trajectory, oem)

    from orbitlife._forecast.single_flight import OEM_STEP_SECONDS, ephemeris, fly_once
    from orbitlife._formats.trajectory import write_oem, write_trajectory
    from orbitlife._propagation.flight import Body, State

    flight = fly_once(State(start_mjd, state_m), Body(beta, radiation), days, method.value, options)
    flown = flight.trajectory
    if trajectory is not None or oem is not None:
        states = ephemeris(flight, method.value, OEM_STEP_SECONDS if step is None else step)
        if trajectory is not None:
            write_trajectory(flown, states, trajectory)
        if oem is not None:
            write_oem(states, oem)
    result = {
        "method": method.value,
        "epoch": format_time(start_mjd),
        "end": format_time(flown.mjd[-1]),
        "start_altitude_km": flown.altitude_km[0],
        "end_altitude_km": flown.altitude_km[-1],
        "sma_loss_km": flown.sma_loss_km,
        "reentry_days": flown.reentry_days,
        "weather_forecast_from": flight.forecast_from_mjd and format_time(flight.forecast_from_mjd),
        "density_model": options.density_model,
        "density_correction": "none",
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
