"""`orbitlife assess`: a mission's disposal, judged against rules."""

from pathlib import Path
from typing import Annotated

import typer

from orbitlife._cli import forecast_options as shared
from orbitlife._cli.forecast_options import FUTURE, option
from orbitlife._cli.options import ModelName, ModelOption, WeatherName
from orbitlife._cli.output import Column, Format, FormatOption, note, print_rows
from orbitlife._cli.progress import progress_bar
from orbitlife._errors import InputError

EXAMPLE = "Example: orbitlife assess mission.yaml --out assessment --members 200"


def assess(
    missions: Annotated[
        list[Path] | None, typer.Argument(help="Mission files (YAML), or tables of designs (CSV, .xlsx).")
    ] = None,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="Where assessment.html goes.")
    ] = Path(),
    example: Annotated[bool, typer.Option("--example", help="Print a mission file to start from.")] = False,
    quick: Annotated[bool, typer.Option("--quick", help="Leave out the sweep and what would pass.")] = False,
    beta_sd: shared.BetaSd = None,
    weather: shared.Weather = WeatherName.FORECAST,
    f107: shared.F107 = None,
    ap: shared.Ap = None,
    as_of: shared.AsOf = None,
    members: Annotated[
        int | None, option(FUTURE, "N", "By default 1,000, or 200 for a transfer orbit.")
    ] = None,
    seed: shared.Seed = 0,
    horizon: shared.Horizon = "200",
    end_altitude: shared.EndAltitude = None,
    density_correction: shared.Correction = None,
    space_weather: shared.SpaceWeatherFiles = None,
    calibration: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A catalogue run's calibration.nc.")
    ] = None,
    density_model: ModelOption = ModelName.NRLMSISE00,
    output_format: FormatOption = Format.TABLE,
) -> None:
    """Assess a mission's disposal against the FCC's, ESA's and other rules, and write a page to file."""
    if example == bool(missions):
        raise InputError("give a mission file, or else --example, which prints one to start from")
    if not missions:
        from orbitlife._locations import resource

        print(resource("example_mission.yaml").read_text("utf-8"), end="")
        return
    if out.is_file() or out.suffix.lower() in (".html", ".pdf", ".json", ".csv"):
        raise InputError("--out takes the folder in which assessment.html is written", out)
    options = shared.forecast_options(
        weather=weather,
        f107=f107,
        ap=ap,
        as_of=as_of,
        horizon=horizon,
        end_altitude=end_altitude,
        density_correction=density_correction,
        density_model=density_model,
        beta_sd=beta_sd,
        space_weather=space_weather,
        calibration=calibration,
        members=members,
        seed=seed,
    )
    from orbitlife._assessment.inputs.reading import read_missions

    read = read_missions(missions)
    out.mkdir(parents=True, exist_ok=True)

    from orbitlife._assessment.page.writing import chapter, write_page
    from orbitlife._assessment.pipeline import assess_missions
    from orbitlife._assessment.repeating import repeating_command
    from orbitlife._cli.assessment_table import print_assessments

    with progress_bar("Assessing") as progress:
        chapters = [
            chapter(each, repeating_command(each)) for each in assess_missions(read, options, quick, progress)
        ]
    rows = [row for each in chapters for row in each.rows]
    if output_format is not Format.TABLE:
        print_rows(rows, [Column(key) for key in rows[0]], output_format)
    elif any(each.html for each in chapters):
        print_assessments(rows, len(chapters) > 1)
    for warning in filter(None, (each.warning for each in chapters)):
        note(f"warning: {warning}")
    if not any(each.html for each in chapters):
        raise InputError("no mission could be assessed")
    write_page(chapters, out / "assessment.html")
    if output_format is Format.TABLE:
        note(f"wrote {out / 'assessment.html'}")
