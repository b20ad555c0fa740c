"""`orbitlife predict`: when an object comes down, and how sure that is."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orbitlife._cli.forecast_table import print_forecasts
from orbitlife._cli.options import ModelName, ModelOption, SpaceWeatherOption, WeatherName
from orbitlife._cli.output import Format, FormatOption
from orbitlife._cli.progress import progress_bar
from orbitlife._errors import InputError

if TYPE_CHECKING:
    from orbitlife._elements.sets import ElementSets

EXAMPLE = (
    "Example: orbitlife predict my_history.tle --plot forecast.png\n\n"
    "Example: orbitlife predict --altitude 550 --inclination 97.6 --epoch 2027-06-01 --shape 3U"
)
_MOST_PLOTTED = 12
_ORBIT, _BODY, _FUTURE, _DESIGN = "Planned orbit", "Spacecraft", "The future", "Design"


class Unknown(StrEnum):
    ALTITUDE = "altitude"
    AREA = "area"


def _option(panel: str, metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def predict(
    files: Annotated[list[Path] | None, typer.Argument(help="Files or folders of element sets.")] = None,
    norad: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only these objects. With no file, fetch them.")
    ] = None,
    altitude: Annotated[float | None, _option(_ORBIT, "KM", "Mean altitude.")] = None,
    inclination: Annotated[float | None, _option(_ORBIT, "DEG", "Inclination.")] = None,
    epoch: Annotated[str | None, _option(_ORBIT, "TIME", "When it is in that orbit.")] = None,
    eccentricity: Annotated[float, _option(_ORBIT, "E", "Up to 0.3.")] = 0.0,
    raan: Annotated[float, _option(_ORBIT, "DEG", "Right ascension of the node.")] = 0.0,
    arg_perigee: Annotated[float, _option(_ORBIT, "DEG", "Argument of perigee.")] = 0.0,
    beta: Annotated[
        float | None, _option(_BODY, "M2/KG", "C_D·A/m. With a history, it replaces the fit.")
    ] = None,
    mass: Annotated[float | None, _option(_BODY, "KG", "With --area or --shape.")] = None,
    area: Annotated[float | None, _option(_BODY, "M2", "Mean cross-section.")] = None,
    shape: Annotated[str | None, _option(_BODY, "1U|3U|6U|…", "A tumbling CubeSat with no panels.")] = None,
    cd: Annotated[float | None, _option(_BODY, "CD", "Drag coefficient; by default 2.2.")] = None,
    weather: Annotated[
        WeatherName, _option(_FUTURE, "forecast|observed|constant", "Observed gives a reconstruction.")
    ] = WeatherName.FORECAST,
    f107: Annotated[float | None, _option(_FUTURE, "SFU", "For constant weather; by default 150.")] = None,
    ap: Annotated[float | None, _option(_FUTURE, "AP", "For constant weather; by default 15.")] = None,
    as_of: Annotated[
        str | None, _option(_FUTURE, "TIME", "Use nothing later. By default the last set or the epoch.")
    ] = None,
    end_of_mission: Annotated[
        str | None, _option(_FUTURE, "TIME", "Disposal limits count from here; by default the start.")
    ] = None,
    members: Annotated[
        int | None, _option(_FUTURE, "N", "By default 1,000, or 100 for over 20 objects.")
    ] = None,
    seed: Annotated[int, _option(_FUTURE, "N", "The same seed gives the same result.")] = 0,
    horizon: Annotated[float, _option(_FUTURE, "YEARS", "How far to look.")] = 200.0,
    solve: Annotated[
        Unknown | None,
        _option(_DESIGN, "altitude|area", "Find the highest altitude or least area that meets --limit."),
    ] = None,
    limit: Annotated[float, _option(_DESIGN, "YEARS", "The time to be down in.")] = 5.0,
    probability: Annotated[float, _option(_DESIGN, "P", "How sure that must be.")] = 0.9,
    space_weather: SpaceWeatherOption = None,
    calibration: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A catalogue run's calibration.nc.")
    ] = None,
    density_model: ModelOption = ModelName.NRLMSISE00,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the forecast, as PNG, SVG or PDF.")
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Forecast re-entry from a history of element sets, from one set, or for a planned orbit."""
    from orbitlife._forecast.inputs.options import Options
    from orbitlife._forecast.inputs.orbit import Orbit
    from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD

    planned = any(value is not None for value in (altitude, inclination, epoch, solve))
    if planned == bool(files or norad):
        raise InputError(
            "give element files or --norad, or else an orbit with --altitude, --inclination and --epoch"
        )
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("--plot takes a file that ends in .png, .svg or .pdf", plot)
    options = Options(
        weather=weather.value,
        f107_sfu=f107,
        ap=ap,
        space_weather=space_weather,
        calibration=calibration,
        as_of=as_of,
        end_of_mission=end_of_mission,
        members=members,
        seed=seed,
        horizon_years=horizon,
        density_model=density_model.value,
    )
    if solve is Unknown.AREA and (mass is None or (beta, area, shape) != (None, None, None)):
        raise InputError("--solve area takes --mass, and no --beta, --area or --shape")
    beta = None if solve is Unknown.AREA else _beta(beta, mass, area, shape, cd)

    from orbitlife._forecast import design, pipeline

    histories, extra = {}, {}
    with progress_bar("Flying the members") as progress:
        if planned:
            if inclination is None or epoch is None or (altitude is None) != (solve is Unknown.ALTITUDE):
                raise InputError(
                    "a planned orbit takes --inclination, --epoch, and either --altitude or --solve altitude"
                )
            orbit = Orbit(
                altitude_km=500 if altitude is None else altitude,
                inclination_deg=inclination,
                epoch=epoch,
                eccentricity=eccentricity,
                raan_deg=raan,
                arg_perigee_deg=arg_perigee,
            )
            if solve is Unknown.AREA and mass is not None:
                found, extra["area_m2"] = design.solve_area(
                    orbit,
                    mass,
                    DEFAULT_CD if cd is None else cd,
                    design.Limit(limit, probability),
                    options,
                    progress,
                )
            elif beta is None:
                raise InputError("a planned orbit needs --beta, --mass with --area, or --shape")
            elif solve is Unknown.ALTITUDE:
                found = design.solve_altitude(
                    orbit, beta, design.Limit(limit, probability), options, progress
                )
            else:
                found = pipeline.predict_orbit(orbit, beta, options, plot is not None, progress)
        else:
            elements, ids = _elements(files, norad)
            if not files and space_weather is None:
                from orbitlife._download.fetch import fetch_space_weather

                options = replace(options, space_weather=fetch_space_weather())
            histories = dict(elements.histories())
            if plot is not None and len(histories) > _MOST_PLOTTED:
                raise InputError(f"--plot draws up to {_MOST_PLOTTED} objects; choose them with --norad")
            found = pipeline.predict_histories(elements, ids, beta, options, plot is not None, progress)
    rows = [row | extra for row in found.rows()]
    print_forecasts(rows, output_format)
    if plot is not None:
        from orbitlife._forecast.results.plot import plot_forecasts

        plot_forecasts(found.predictions, histories, str(rows[0]["kind"]), plot)


def _beta(
    beta: float | None, mass: float | None, area: float | None, shape: str | None, cd: float | None
) -> float | None:
    from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD, ballistic_coefficient

    if (mass, area, shape, cd) == (None, None, None, None):
        return beta
    if beta is not None:
        raise InputError("give --beta, or else the spacecraft's mass and size, not both")
    return ballistic_coefficient(mass_kg=mass, area_m2=area, shape=shape, cd=DEFAULT_CD if cd is None else cd)


def _elements(files: list[Path] | None, norad: list[str] | None) -> tuple["ElementSets", list[int]]:
    from orbitlife._elements.object_lists import parse_ids
    from orbitlife._elements.reader import read_elements, warn_of_rejections

    ids = parse_ids(norad or [])
    if files:
        elements = read_elements(files, ids or None)
    else:
        from orbitlife._download.fetch import fetch_histories

        elements = fetch_histories(ids)
    warn_of_rejections(elements)
    return elements, ids
