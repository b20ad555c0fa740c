"""`orbitlife assess`: a mission's disposal, judged against rules."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from orbitlife._cli import forecast_options as shared
from orbitlife._cli.forecast_options import FUTURE, option
from orbitlife._cli.forecast_table import assumed_lines
from orbitlife._cli.options import ModelName, ModelOption, WeatherName
from orbitlife._cli.output import Column, Format, FormatOption, note, print_record, print_rows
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

    with progress_bar("Assessing") as progress:
        chapters = [
            chapter(each, repeating_command(each)) for each in assess_missions(read, options, quick, progress)
        ]
    rows = [row for each in chapters for row in each.rows]
    if output_format is not Format.TABLE:
        print_rows(rows, [Column(key) for key in rows[0]], output_format)
    elif any(each.html for each in chapters):
        _print_for_people(rows, len(chapters) > 1)
    for warning in filter(None, (each.warning for each in chapters)):
        note(f"warning: {warning}")
    if not any(each.html for each in chapters):
        raise InputError("no mission could be assessed")
    write_page(chapters, out / "assessment.html")
    if output_format is Format.TABLE:
        note(f"wrote {out / 'assessment.html'}")


def _print_for_people(rows: Sequence[Mapping[str, Any]], several: bool) -> None:
    from orbitlife._assessment import wording

    def print_table(lines: list[dict[str, str]]) -> None:
        plain = [{key: text.replace("\xa0", " ") for key, text in line.items()} for line in lines]
        print_rows(plain, [Column(key, key) for key in max(plain, key=len)], Format.TABLE)
        print()

    def print_lines(lines: dict[str, str]) -> None:
        plain = {key: text.replace("\xa0", " ") for key, text in lines.items()}
        print_record(plain, [Column(key, key) for key in plain], Format.TABLE)
        print()

    def named(row: Mapping[str, Any]) -> dict[str, str]:
        return ({"mission": row["mission"]} if several else {}) | {"rule": row["rule"] or "-"}

    def judged(row: Mapping[str, Any]) -> dict[str, str]:
        if row["status"] == "failed":
            return {"result": "failed"}
        return {
            **({"re-entry": wording.day(row["reentry"])} if several else {}),
            "deadline": wording.day(row["deadline"]),
            "down by then": wording.percent(row["probability"], row["required_probability"]),
            "result": wording.verdict(row),
            "if disposal fails": wording.percent(row["probability_passive"]),
        }

    good = [row for row in rows if row["status"] != "failed"]
    first = good[0]
    if not several:
        print_lines(
            {
                "mission": first["mission"],
                "flies": f"{wording.day(first['epoch'])} to {wording.day(first['end_of_mission'])}",
                "re-entry": wording.reentry(first),
                "90 % interval": wording.interval(first),
            }
        )
    print_table([named(row) | judged(row) for row in rows])
    if first["sweep_mean_probability"] is not None:
        advice = {
            "highest altitude": wording.highest_altitude,
            "or least last area": wording.least_size,
            "or a burn to a perigee of": wording.burn,
        }
        print_table([named(row) | {key: say(row) for key, say in advice.items()} for row in good])
    print_lines(assumed_lines(first))
    print(wording.NOT_ASSESSED.replace("compliance. ", "compliance.\n"))
