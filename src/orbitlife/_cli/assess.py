"""`orbitlife assess`: a mission's disposal, judged against rules."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from orbitlife._assessment import wording
from orbitlife._assessment.wording import Row
from orbitlife._cli.forecast_table import assumed_lines
from orbitlife._cli.options import with_options
from orbitlife._cli.output import Column, Format, FormatOption, note, print_record, print_rows
from orbitlife._errors import InputError
from orbitlife._files.atomic import require_writable
from orbitlife._forecast.inputs.options import SETTINGS, Options
from orbitlife._progress import progress_shown

EXAMPLE = "Example: orbitlife assess mission.yaml --out assessment"

_INTERRUPTED = "the run was interrupted before this design was assessed"
_INTERRUPTED_STATUS = 130  # as shells report Ctrl-C
_ADVICE = {
    "highest altitude": wording.highest_altitude,
    "or least area in the last phase": wording.least_size,
    "or disposal perigee and Δv": wording.burn,
    "or spiral": wording.spiral,
}


@with_options(*(name for name in SETTINGS if name != "end_of_mission"))
def assess(
    options: Options,
    missions: Annotated[
        list[Path] | None, typer.Argument(help="Mission files (YAML), or tables of designs (CSV, .xlsx).")
    ] = None,
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="Where assessment.html goes.")
    ] = Path(),
    example: Annotated[bool, typer.Option("--example", help="Print a mission file to start from.")] = False,
    quick: Annotated[bool, typer.Option("--quick", help="Leave out the sweep and what would pass.")] = False,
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
    from orbitlife._assessment.inputs.mission import FailedMission
    from orbitlife._assessment.inputs.reading import read_missions

    read = read_missions(missions, options)
    require_writable(out / "assessment.html")

    from orbitlife._assessment.page.writing import Chapter, chapter, write_page
    from orbitlife._assessment.pipeline import assess_missions

    chapters: list[Chapter] = []
    with suppress(KeyboardInterrupt), progress_shown("Assessing"):
        for assessed in assess_missions(read, options, quick):
            chapters.append(chapter(assessed))
    if (unfinished := read[len(chapters) :]) and not any(each.html for each in chapters):
        raise KeyboardInterrupt
    chapters += [chapter(FailedMission(each.name, _INTERRUPTED)) for each in unfinished]
    rows = [row for each in chapters for row in each.rows]
    if output_format is not Format.TABLE:
        print_rows(rows, [Column(key) for key in rows[0]], output_format)
    elif any(each.html for each in chapters):
        print_assessments(rows, several=len(chapters) > 1, with_advice=not quick)
    for warning in filter(None, (each.warning for each in chapters[: len(read) - len(unfinished)])):
        note(f"warning: {warning}")
    if not any(each.html for each in chapters):
        raise InputError("no mission could be assessed")
    write_page(chapters, out / "assessment.html")
    if output_format is Format.TABLE:
        note(f"wrote {out / 'assessment.html'}")
    if unfinished:
        note(f"interrupted: {len(unfinished)} of {len(read)} designs were not assessed")
        raise typer.Exit(_INTERRUPTED_STATUS)


def print_assessments(rows: Sequence[Row], *, several: bool, with_advice: bool) -> None:
    """At least one of the rows must be of a mission that did not fail."""
    good = [row for row in rows if row["status"] != "failed"]
    first = good[0]
    if not several:
        _print_lines(
            {
                "mission": first["mission"],
                "operates": f"{wording.day(first['epoch'])} to {wording.day(first['end_of_mission'])}",
                "re-entry": wording.reentry(first),
                "90 % interval": wording.interval(first),
            }
            | _disposal(first)
        )
    _print_table([_named(row, several) | _judged(row, several) for row in rows])
    firsts = {row["mission"]: row for row in good}.values()
    _print_table(
        [
            ({"mission": row["mission"]} if several else {}) | line
            for row in firsts
            for line in wording.risk_lines(row)
        ]
    )
    if with_advice:
        print("What would pass:")
        _print_table([_named(row, several) | {key: say(row) for key, say in _ADVICE.items()} for row in good])
    _print_lines(assumed_lines(first))
    print(wording.NOT_ASSESSED.replace(". ", ".\n"))


def _disposal(row: Row) -> dict[str, str]:
    if (delta_v_m_s := row["planned_delta_v_m_s"]) is None:
        return {}
    return {"disposal": f"Δv {delta_v_m_s:.0f} m/s, {row['disposal_days']:,.0f} days to the last fall"}


def _named(row: Row, several: bool) -> dict[str, str]:
    return ({"mission": row["mission"]} if several else {}) | {"rule": row["rule"] or "-"}


def _judged(row: Row, several: bool) -> dict[str, str]:
    if row["status"] == "failed":
        return {"result": "failed"}
    return {
        **({"re-entry": wording.day(row["reentry"])} if several else {}),
        "deadline": wording.day(row["deadline"]),
        "down by then": wording.chance(row),
        "sampling error": wording.sampling_error(row),
        "result": wording.verdict(row),
        "if disposal fails": wording.chance(row, "probability_passive"),
    }


def _print_table(lines: list[dict[str, str]]) -> None:
    print_rows(map(_plain, lines), [Column(key, key) for key in max(lines, key=len)], Format.TABLE)
    print()


def _print_lines(lines: dict[str, str]) -> None:
    print_record(_plain(lines), [Column(key, key) for key in lines], Format.TABLE)
    print()


def _plain(texts: dict[str, str]) -> dict[str, str]:
    return {key: text.replace("\xa0", " ") for key, text in texts.items()}
