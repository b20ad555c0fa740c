"""`orbitlife hindcast`: how well past re-entries would have been predicted."""

from dataclasses import astuple
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from orbitlife._checks import require_between
from orbitlife._cli.options import ModelName, ModelOption, SpaceWeatherOption
from orbitlife._cli.output import Column, Format, FormatOption, note, print_rows
from orbitlife._cli.progress import progress_bar
from orbitlife._errors import InputError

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
_LEADS_DAYS = [7.0, 30.0, 100.0, 365.0]
_HORIZON_PER_LEAD = 20


class MethodName(StrEnum):
    BASELINE = "baseline"
    BSTAR = "bstar"
    OWN_HISTORY = "own_history"
    NETWORK = "network"


class ReplayWeather(StrEnum):
    FORECAST = "forecast"
    OBSERVED = "observed"


def hindcast(
    files: Annotated[list[Path], typer.Argument(help="Files or folders of element sets.")],
    decays: Annotated[Path, typer.Option(metavar="FILE", help="Re-entry dates: a SATCAT or a decay list.")],
    lead: Annotated[
        list[float] | None, typer.Option(metavar="DAYS", help="Repeatable; by default 7, 30, 100 and 365.")
    ] = None,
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
    members: Annotated[int, typer.Option(metavar="N", help="The size of each ensemble.")] = 128,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same result.")] = 0,
    cases: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every case to this CSV file.")
    ] = None,
    space_weather: SpaceWeatherOption = None,
    density_model: ModelOption = ModelName.NRLMSISE00,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Replay past re-entries, and score the predictions and their 90 % intervals."""
    from orbitlife._elements.decays import read_decays
    from orbitlife._elements.reader import read_elements, warn_of_rejections
    from orbitlife._files.tables import write_csv
    from orbitlife._formats.space_weather import read_space_weather
    from orbitlife._time import parse_time

    leads_days = sorted(set(lead or _LEADS_DAYS))
    for days in leads_days:
        require_between("--lead", days, 0.5, 20_000, "days")
    require_between("--members", members, 1, 100_000)
    split_mjd = None if split is None else parse_time(split, "--split")
    decays_mjd, record, elements = (
        read_decays(decays),
        read_space_weather(space_weather),
        read_elements(files),
    )
    warn_of_rejections(elements)

    from orbitlife._forecast.futures.skies import Assumptions
    from orbitlife._hindcast import dates, replay, scores

    horizon_years = float(min(max(_HORIZON_PER_LEAD * leads_days[-1] / 365, 20), 500))
    assumptions = Assumptions(
        members=members, seed=seed, horizon_years=horizon_years, density_model=density_model.value
    )
    if check_dates:
        listed_mjd, decays_mjd = decays_mjd, dates.checked_dates(elements, decays_mjd, record, assumptions)
        late = sum(listed_mjd[key] - mjd > 1 for key, mjd in decays_mjd.items())
        note(f"{len(decays_mjd)} re-entries reconstructed; {late} of the listed dates are over a day later")
    methods: list[Any] = [each.value for each in set(method or [MethodName.OWN_HISTORY])]
    weathers: list[Any] = [each.value for each in set(weather or ReplayWeather)]
    with progress_bar("Replaying re-entries") as progress:
        replayed = replay.replay(
            elements, decays_mjd, record, leads_days, methods, weathers, assumptions, progress
        )
    if not replayed:
        raise InputError(
            f"no object in it has {replay.LEAST_SETS} sets over {replay.LEAST_SPAN_DAYS:g} days in time",
            decays,
        )
    print_rows(scores.score(replayed, split_mjd), _COLUMNS, output_format)
    if cases is not None:
        rows = [scores.case_row(case) for case in sorted(replayed, key=astuple)]
        write_csv(cases, list(rows[0]), rows)
