"""`orbitlife predict`: when an object comes down, and how sure that is."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orbitlife._arrays import Records
from orbitlife._cli.forecast_table import print_forecasts
from orbitlife._cli.options import option, with_options
from orbitlife._cli.output import Format, format_for, note, printed_to
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._errors import InputError
from orbitlife._files.atomic import require_writable
from orbitlife._forecast.inputs import units
from orbitlife._forecast.inputs.crossings import checked_crossings
from orbitlife._forecast.inputs.input_warnings import spacecraft_beta
from orbitlife._forecast.inputs.options import SETTINGS, Options
from orbitlife._forecast.inputs.orbit import Orbit, orbit_from
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD, Spacecraft
from orbitlife._forecast.inputs.times import Limit, as_mjd
from orbitlife._progress import progress_shown
from orbitlife._time import format_time

if TYPE_CHECKING:
    from orbitlife._forecast.results.comparison import Earlier
    from orbitlife._forecast.results.rows import Batch

EXAMPLE = (
    "Example: orbitlife predict my_history.tle --plot forecast.png\n\n"
    "Example: orbitlife predict --altitude 550 --inclination 97.6 --epoch 2027-06-01 --shape 3U"
)
_MOST_PLOTTED = 100
# The search ignores the orbit's own altitude, but an orbit must have one.
_ANY_ALTITUDE_KM = 500.0
# With these, nothing could be said about an object.
_FAILURES = ("failed", "no_sets", "no_weather")
_ORBIT = "Planned orbit"
_BODY = "Spacecraft"
_DESIGN = "Design"
_FLEET = "Watching a fleet"


class Unknown(StrEnum):
    ALTITUDE = "altitude"
    AREA = "area"


@with_options(*(name for name in SETTINGS if name != "end_of_mission"))
def predict(
    options: Options,
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Files or folders of element sets, an OPM or OEM, or - for standard input."),
    ] = None,
    norad: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only these objects. With no file, fetch them.")
    ] = None,
    altitude: Annotated[str | None, option(_ORBIT, "KM", "Mean altitude.")] = None,
    perigee: Annotated[str | None, option(_ORBIT, "KM", "With --apogee, in place of --altitude.")] = None,
    apogee: Annotated[str | None, option(_ORBIT, "KM", "With --perigee.")] = None,
    inclination: Annotated[str | None, option(_ORBIT, "DEG", "Inclination.")] = None,
    ltan: Annotated[
        str | None, option(_ORBIT, "HH:MM", "The node's local time. With no inclination: sun-synchronous.")
    ] = None,
    epoch: Annotated[
        str | None, option(_ORBIT, "TIME", "Such as 2027-06-01, '1 June 2027' or today.")
    ] = None,
    eccentricity: Annotated[float | None, option(_ORBIT, "E", "With --altitude; by default 0.")] = None,
    raan: Annotated[str | None, option(_ORBIT, "DEG", "Right ascension of the node; by default 0.")] = None,
    arg_perigee: Annotated[str | None, option(_ORBIT, "DEG", "Argument of perigee; by default 0.")] = None,
    beta: Annotated[
        str | None, option(_BODY, "M2/KG", "C_D·A/m, or its inverse as 50kg/m2. It replaces a fitted one.")
    ] = None,
    mass: Annotated[str | None, option(_BODY, "KG", "With --area or --shape.")] = None,
    area: Annotated[str | None, option(_BODY, "M2", "Mean cross-section.")] = None,
    shape: Annotated[str | None, option(_BODY, "3U|30x40x60cm|…", "A CubeSat's size, or a box.")] = None,
    panels: Annotated[str | None, option(_BODY, "M2", "Deployed panels, by one side's area.")] = None,
    sail: Annotated[str | None, option(_BODY, "M2", "A flat sail, open from the start.")] = None,
    attitude: Annotated[
        str | None, option(_BODY, "tumbling|max_drag|min_drag", "By default tumbling.")
    ] = None,
    cd: Annotated[float | None, option(_BODY, "N", "Drag coefficient; by default 2.2.")] = None,
    end_of_mission: Annotated[str | None, option(_DESIGN, "TIME", SETTINGS["end_of_mission"].help)] = None,
    solve: Annotated[
        Unknown | None,
        option(_DESIGN, "altitude|area", "Find the highest altitude or least area that meets --limit."),
    ] = None,
    limit: Annotated[str | None, option(_DESIGN, "YEARS", "The time to be down in; by default 5.")] = None,
    probability: Annotated[str | None, option(_DESIGN, "P", "How sure that must be; by default 90%.")] = None,
    crossing: Annotated[
        list[str] | None, option(_FLEET, "KM", "When it falls below this height. It may be repeated.")
    ] = None,
    compare: Annotated[
        Path | None, option(_FLEET, "FILE", "An earlier JSON or CSV result: how far each re-entry has moved.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the forecast, as PNG, SVG or PDF.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "--out", "-o", metavar="FILE", help="Write the result here.")
    ] = None,
    output_format: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="By default a table, or as --output ends."),
    ] = None,
) -> None:
    """Forecast re-entry from a history of element sets, from one set, or for a planned orbit.

    Numbers may carry units: 550km, 350cm2, 4000g, 50kg/m2, 90%, 3y.
    """
    planned = any(value is not None for value in (altitude, perigee, apogee, inclination, ltan, epoch, solve))
    if planned == bool(files or norad):
        raise InputError(
            "give element files or --norad, or else an orbit with --altitude, --inclination and --epoch"
        )
    _check_targets(plot, output, [*(files or []), *(options.space_weather or []), options.calibration])  # type: ignore[misc]
    options = replace(options, end_of_mission=_end_of_mission(end_of_mission, epoch))
    output_format = format_for(output_format, output)
    heights_km = checked_crossings(
        (units.quantity(km, units.KM, "--crossing") for km in crossing or []), options
    )
    renews = compare is not None and output is not None and compare.resolve() == output.resolve()
    earlier = None if compare is None else _earlier(compare, output_format, renews=renews)
    body = _without_none(
        mass_kg=units.optional_quantity(mass, units.KG, "--mass"),
        area_m2=units.optional_quantity(area, units.M2, "--area"),
        shape=shape,
        panels_m2=units.optional_quantity(panels, units.M2, "--panels"),
        sail_m2=units.optional_quantity(sail, units.M2, "--sail"),
        attitude=attitude,
        cd=cd,
    )
    if solve is Unknown.AREA and (mass is None or beta is not None or set(body) - {"mass_kg", "cd"}):
        raise InputError("--solve area takes --mass, and no --beta, --area or --shape")
    spacecraft, beta_m2_kg = (None, None) if solve is Unknown.AREA else _spacecraft(beta, body)
    if spacecraft is not None and options.beta_sd is None and options.members > 1:
        options = replace(options, beta_sd=spacecraft.ln_beta_scale)
    wanted = _limit(limit, probability) if (solve, limit, probability) != (None, None, None) else None
    orbit_fields = _without_none(
        altitude_km=units.optional_quantity(altitude, units.KM, "--altitude"),
        perigee_km=units.optional_quantity(perigee, units.KM, "--perigee"),
        apogee_km=units.optional_quantity(apogee, units.KM, "--apogee"),
        inclination_deg=units.optional_quantity(inclination, units.DEGREES, "--inclination"),
        ltan=ltan,
        epoch=epoch,
        eccentricity=eccentricity,
        raan_deg=units.optional_quantity(raan, units.DEGREES, "--raan"),
        arg_perigee_deg=units.optional_quantity(arg_perigee, units.DEGREES, "--arg-perigee"),
    )

    histories: dict[int, Records] = {}
    if planned:
        orbit = _orbit(orbit_fields, solve)
        found = _planned(orbit, beta_m2_kg, body, solve, wanted, options, plot is not None, heights_km)
    else:
        found, histories = _from_sets(files, norad, beta_m2_kg, options, plot is not None, heights_km)
        if orbit_fields:
            note("warning: --eccentricity, --raan and --arg-perigee are not used: the sets give the orbit")
    found = replace(found, spacecraft=found.spacecraft or spacecraft, limit=wanted)
    rows = found.rows()
    if earlier is not None:
        from orbitlife._forecast.results.comparison import add_shifts

        add_shifts(rows, earlier)
    failed = all(row["status"] in _FAILURES for row in rows)
    # A run that has no forecast must not replace the result that the next one compares with.
    with printed_to(None if failed and renews else output):
        print_forecasts(rows, output_format, solve is Unknown.AREA)
    if failed:
        raise InputError("no object could be forecast")
    if plot is not None and len(rows) > 1:
        from orbitlife._forecast.results.fleet_plot import plot_fleet

        plot_fleet(rows, plot)
    elif plot is not None:
        from orbitlife._forecast.results.plot import plot_forecast

        plot_forecast(found, histories, str(rows[0]["kind"]), plot)


def _without_none(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _check_targets(plot: Path | None, output: Path | None, inputs: list[Any]) -> None:
    if plot is not None and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("--plot takes a file that ends in .png, .svg or .pdf", plot)
    require_writable(plot, output)
    if output is None:
        return
    if output.suffix.lower() in (".xlsx", ".nc", ".html", ".pdf", ".png", ".svg"):
        raise InputError("--output writes text, JSON or CSV; --plot draws a picture", output)
    if any(path is not None and path.resolve() == output.resolve() for path in (*inputs, plot)):
        raise InputError("--output would overwrite this file, which the command also uses", output)


def _earlier(path: Path, output_format: Format, *, renews: bool) -> list["Earlier"] | None:
    """Return the result to compare with. One that the command `renews` does not exist on the first run."""
    from orbitlife._forecast.results.comparison import read_earlier

    if renews and output_format is Format.TABLE:
        raise InputError("--output would replace this file with a table, which --compare cannot read", path)
    if renews and not path.exists():
        note(f"warning: {path} does not exist yet, so there is nothing to compare with")
        return None
    return read_earlier(path)


def _end_of_mission(text: str | None, epoch: str | None) -> str | None:
    """Return the date as typed, or the one that a length such as 3y gives after the epoch."""

    if text is None or not text.strip()[-1:].isalpha():
        return text
    try:
        years = units.quantity(text, units.YEARS, "--end-of-mission")
    except InputError:
        return text
    if epoch is None or not 0 <= years <= 200:
        raise InputError(f"--end-of-mission is {text!r}; expected a date, or up to 200 years after --epoch")
    return format_time(as_mjd(epoch, "the epoch") + years * DAYS_PER_YEAR)


def _spacecraft(beta: str | None, body: dict[str, Any]) -> tuple[Spacecraft | None, float | None]:
    """Return the spacecraft and its β, as far as they were given."""

    if not body:
        return None, units.optional_quantity(beta, units.M2_PER_KG, "--beta")
    if beta is not None:
        raise InputError("give --beta, or else the spacecraft's mass and size, not both")
    spacecraft = Spacecraft(**body)
    return spacecraft, spacecraft_beta(spacecraft)


def _limit(years: str | None, probability: str | None) -> Limit:

    return Limit(
        **_without_none(
            years=units.optional_quantity(years, units.YEARS, "--limit"),
            probability=units.optional_quantity(probability, units.SHARE, "--probability"),
        )
    )


def _orbit(fields: dict[str, Any], solve: Unknown | None) -> Orbit:

    sized = bool({"altitude_km", "perigee_km", "apogee_km"} & set(fields))
    if "epoch" not in fields or not {"inclination_deg", "ltan"} & set(fields):
        raise InputError("a planned orbit takes --epoch, and --inclination or --ltan")
    if sized == (solve is Unknown.ALTITUDE):
        raise InputError(
            "a planned orbit takes one of --altitude, --perigee with --apogee, and --solve altitude"
        )
    return orbit_from(**fields) if sized else orbit_from(altitude_km=_ANY_ALTITUDE_KM, **fields)


def _planned(
    orbit: Orbit,
    beta_m2_kg: float | None,
    body: dict[str, Any],
    solve: Unknown | None,
    limit: Limit | None,
    options: Options,
    keep_tracks: bool,
    crossings_km: tuple[float, ...],
) -> "Batch":
    if beta_m2_kg is None and solve is not Unknown.AREA:
        raise InputError("a planned orbit needs --beta, --mass with --area, or --shape")
    from orbitlife._forecast.environment.sources import environment_for
    from orbitlife._forecast.pipeline import predict_orbit, predicted
    from orbitlife._forecast.solve import solve_altitude, solve_area

    with progress_shown("Flying the members"):
        if beta_m2_kg is not None and solve is None:
            environment = environment_for(options, as_mjd(orbit.epoch, "the epoch"), planned=True)
            return predict_orbit(
                orbit, beta_m2_kg, environment, keep_tracks=keep_tracks, crossings_km=crossings_km
            )
        assert limit is not None
        if beta_m2_kg is not None:
            solved = solve_altitude(orbit, beta_m2_kg, limit, options)
        else:
            solved = solve_area(orbit, body["mass_kg"], body.get("cd", DEFAULT_CD), limit, options)
        if not crossings_km:
            return solved
        state = solved.predictions[0].state
        again = predicted(
            None, None, lambda: state, solved.environment, keep_tracks=True, crossings_km=crossings_km
        )
        return replace(solved, predictions=[again], crossings_km=crossings_km)


def _from_sets(
    files: list[Path] | None,
    norad: list[str] | None,
    beta_m2_kg: float | None,
    options: Options,
    plotted: bool,
    crossings_km: tuple[float, ...],
) -> tuple["Batch", dict[int, Records]]:
    """Return the forecasts, and each object's sets."""
    from orbitlife._elements.identifiers import parse_ids
    from orbitlife._elements.reader import read_elements, warn_of_rejections
    from orbitlife._forecast.pipeline import predict_histories

    ids = parse_ids(norad or [])
    if files:
        elements = read_elements(files, ids or None, with_states=True)
    else:
        from orbitlife._download.fetch import fetch_histories, fetch_space_weather

        elements = fetch_histories(ids)
        if options.space_weather is None:
            options = replace(options, space_weather=fetch_space_weather())
    warn_of_rejections(elements)
    histories = dict(elements.histories())
    if plotted and len(histories) > _MOST_PLOTTED:
        raise InputError(f"--plot draws up to {_MOST_PLOTTED} objects; choose them with --norad")
    # Only one object's picture has a fan.
    keep_tracks = plotted and len(histories) < 2
    with progress_shown("Flying the members"):
        found = predict_histories(
            elements, ids, beta_m2_kg, options, keep_tracks=keep_tracks, crossings_km=crossings_km
        )
    return found, histories
