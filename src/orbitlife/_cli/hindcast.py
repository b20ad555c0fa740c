"""`orbitlife hindcast`: how well past re-entries would have been predicted."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from orbitlife._checks import require_between
from orbitlife._cli.options import with_options
from orbitlife._cli.output import Column, Format, FormatOption, note, print_rows
from orbitlife._errors import InputError
from orbitlife._files.atomic import require_writable
from orbitlife._forecast.inputs.options import Options
from orbitlife._progress import progress_shown, tracked

EXAMPLE = "Example: orbitlife hindcast my_sets/ --decays satcat.csv --lead 30 --lead 100 --split 2024-01-01"

_COLUMNS = [
    Column("kind", "kind"),
    Column("method", "method"),
    Column("lead_days", "lead (d)", "g"),
    Column("reentries", "re-entries"),
    Column("objects", "n"),
    Column("unanswered"),
    Column("median_error_percent", "median %", ".2f"),
    Column("mean_error_percent", "mean %", ".1f"),
    Column("bias_percent", "bias %", ".1f"),
    Column("within_20_percent", "within 20 %", ".1f"),
    Column("coverage_percent", "coverage %", ".1f"),
    Column("width_percent", "width %", ".0f"),
]
_COHORT_COLUMNS = [
    Column("kind", "kind"),
    Column("method", "method"),
    Column("starts", "starts"),
    Column("objects", "n"),
    Column("still_up"),
    Column("unanswered"),
    Column("forecast_over_true", "forecast/true", ".2f"),
    Column("median_error_percent", "error %", ".0f"),
    Column("median_error_percent_se"),
    Column("after_p95_percent", "late %", ".0f"),
    Column("after_p95_percent_se"),
    Column("before_p05_percent", "early %", ".0f"),
    Column("coverage_percent"),
    Column("width_percent", "width %", ".0f"),
    Column("brier_5_years", "Brier", ".3f"),
    Column("promised", "90 % in 5 y"),
    Column("promised_and_down_percent", "down %", ".0f"),
    Column("promised_and_down_percent_se"),
]
_HORIZON_COLUMNS = [
    Column("method", "method"),
    Column("years", "years"),
    Column("objects", "n"),
    Column("stated_percent", "stated %", ".0f"),
    Column("down_percent", "down %", ".0f"),
    Column("brier", "Brier", ".3f"),
    Column("brier_se", "±", ".3f"),
    Column("promised", "given 90 %"),
    Column("promised_and_down_percent", "of those down %", ".0f"),
    Column("promised_and_down_percent_se"),
]
_COHORT_OBJECTS = 100
_LEADS_DAYS = [7.0, 30.0, 100.0, 365.0]


class MethodName(StrEnum):
    BASELINE = "baseline"
    BSTAR = "bstar"
    OWN_HISTORY = "own_history"
    NETWORK = "network"
    MASS_AREA = "mass_area"
    MSAFE_HISTORY = "msafe_history"
    MSAFE_MASS_AREA = "msafe_mass_area"
    FIRST_SET = "first_set"


class ReplayWeather(StrEnum):
    FORECAST = "forecast"
    OBSERVED = "observed"


@with_options("members", "seed", "space_weather", "density_correction", "density_model")
def hindcast(
    options: Options,
    files: Annotated[list[Path], typer.Argument(help="Files or folders of element sets.")],
    decays: Annotated[Path, typer.Option(metavar="FILE", help="Re-entry dates: a SATCAT or a decay list.")],
    lead: Annotated[
        list[float] | None, typer.Option(metavar="DAYS", help="Repeatable; by default 7, 30, 100 and 365.")
    ] = None,
    start: Annotated[
        list[str] | None,
        typer.Option(metavar="DATE", help="Replay the passive objects in orbit then. Repeatable."),
    ] = None,
    objects: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="The most objects for each --start; by default 100."),
    ] = None,
    msafe: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="MSAFE files or folders. That of its day pulls each forecast."),
    ] = None,
    by_horizon: Annotated[
        bool,
        typer.Option("--by-horizon", help="With --start, score the chance of being down in 1 to 10 years."),
    ] = False,
    method: Annotated[
        list[MethodName] | None, typer.Option(help="Where β comes from. Repeatable; by default own_history.")
    ] = None,
    weather: Annotated[
        list[ReplayWeather] | None, typer.Option(help="True forecasts or reconstructions; by default both.")
    ] = None,
    split: Annotated[
        str | None, typer.Option(metavar="DATE", help="Also score the re-entries before and from this.")
    ] = None,
    check_dates: Annotated[
        bool, typer.Option("--check-dates", help="Score against the end that the last 5 days' sets show.")
    ] = False,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every case to this CSV file.")
    ] = None,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Replay past re-entries, or the objects in orbit on some dates, and score the predictions."""
    from orbitlife._elements.reader import read_elements, warn_of_rejections
    from orbitlife._elements.satcat import read_decays, read_satcat
    from orbitlife._files.tables import write_csv
    from orbitlife._forecast.environment.sources import known_weather
    from orbitlife._time import parse_time

    leads_days = sorted(set(lead or _LEADS_DAYS))
    for days in leads_days:
        require_between("--lead", days, 0.5, 20_000, "days")
    require_writable(cases)
    methods: list[Any] = sorted({each.value for each in method or [MethodName.OWN_HISTORY]})
    weathers: list[Any] = sorted({each.value for each in weather or ReplayWeather})
    if start and (lead or split or check_dates or {"baseline", "bstar", "network"} & set(methods)):
        raise InputError(
            "--start takes no --lead, --split or --check-dates, nor the methods baseline, bstar and network"
        )
    if not start and (
        objects or by_horizon or set(methods) - {"baseline", "bstar", "network", "own_history"}
    ):
        raise InputError(
            "--objects, --by-horizon, and the mass_area, first_set and msafe methods need --start"
        )
    if by_horizon and "forecast" not in weathers:
        raise InputError("--by-horizon scores true forecasts only")
    if not msafe and any(each.startswith("msafe") for each in methods):
        raise InputError("--msafe and the methods msafe_history and msafe_mass_area go together")
    weathers = ["forecast"] if by_horizon else weathers
    starts_mjd = sorted({parse_time(each, "--start") for each in start or ()})
    split_mjd = None if split is None else parse_time(split, "--split")
    record, elements = known_weather(options.space_weather), read_elements(files)
    warn_of_rejections(elements)

    # Late, so that a mistake in the options is told without a wait.
    from orbitlife._formats.outlooks import read_msafe
    from orbitlife._hindcast import replay, tables
    from orbitlife._hindcast.cohorts import Cohorts
    from orbitlife._hindcast.scores import Outcomes, forecast_frame

    outlooks = read_msafe(msafe or [])
    if starts_mjd:
        cohorts = Cohorts(elements, read_satcat(decays), record, options, outlooks)
        with progress_shown("Replaying the starts"):
            forecasts = forecast_frame(
                each
                for mjd in tracked(starts_mjd)
                for each in cohorts.replay(mjd, methods, weathers, objects or _COHORT_OBJECTS)
            )
        if forecasts.empty:
            raise InputError("no start has an object that could be scored", decays)
        outcomes = cohorts.outcomes
        if by_horizon:
            scores, columns = tables.horizon_scores(forecasts, outcomes), _HORIZON_COLUMNS
        else:
            scores = tables.cohort_scores(forecasts, outcomes, by_start=len(starts_mjd) > 1)
            columns = _COHORT_COLUMNS
    else:
        decays_mjd = read_decays(decays)
        if check_dates:
            listed_mjd, decays_mjd = decays_mjd, replay.checked_dates(elements, decays_mjd, record, options)
            late = sum(listed_mjd[key] - mjd > 1 for key, mjd in decays_mjd.items())
            note(
                f"{len(decays_mjd)} re-entries reconstructed; {late} of the listed dates are over a day later"
            )
        with progress_shown("Replaying re-entries"):
            forecasts = replay.replay(
                elements, decays_mjd, record, leads_days, methods, weathers, options, outlooks
            )
        if forecasts.empty:
            raise InputError(
                f"no object in it has {replay.LEAST_SETS} sets over {replay.LEAST_SPAN_DAYS:g} days in time",
                decays,
            )
        forecasts = forecasts.sort_values(["kind", "method", "lead_days", "norad_id"])
        outcomes = Outcomes(decays_mjd)
        scores, columns = tables.lead_scores(forecasts, outcomes, split_mjd), _COLUMNS
    used = {"density_correction": options.density_correction}
    columns = [*columns, Column("density_correction", "air")]
    print_rows([row | used for row in scores], columns, output_format)
    if cases is not None:
        rows = tables.case_rows(forecasts, outcomes)
        write_csv(cases, list(rows[0]), rows)
