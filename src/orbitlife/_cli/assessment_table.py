"""How `orbitlife assess` shows its rows to people."""

from collections.abc import Sequence

from orbitlife._assessment import wording
from orbitlife._assessment.wording import Row
from orbitlife._cli.forecast_table import assumed_lines
from orbitlife._cli.output import Column, Format, print_record, print_rows

_ADVICE = {
    "highest altitude": wording.highest_altitude,
    "or least area in the last phase": wording.least_size,
    "or disposal perigee and Δv": wording.burn,
}


def print_assessments(rows: Sequence[Row], several: bool) -> None:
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
        )
    _print_table([_named(row, several) | _judged(row, several) for row in rows])
    if first["sweep_mean_probability"] is not None:
        print("What would pass:")
        _print_table([_named(row, several) | {key: say(row) for key, say in _ADVICE.items()} for row in good])
    _print_lines(assumed_lines(first))
    print(wording.NOT_ASSESSED.replace(". ", ".\n"))


def _named(row: Row, several: bool) -> dict[str, str]:
    return ({"mission": row["mission"]} if several else {}) | {"rule": row["rule"] or "-"}


def _judged(row: Row, several: bool) -> dict[str, str]:
    if row["status"] == "failed":
        return {"result": "failed"}
    return {
        **({"re-entry": wording.day(row["reentry"])} if several else {}),
        "deadline": wording.day(row["deadline"]),
        "down by then": wording.percent(row["probability"], row["required_probability"]),
        "result": wording.verdict(row),
        "if disposal fails": wording.percent(row["probability_passive"]),
    }


def _print_table(lines: list[dict[str, str]]) -> None:
    print_rows(map(_plain, lines), [Column(key, key) for key in max(lines, key=len)], Format.TABLE)
    print()


def _print_lines(lines: dict[str, str]) -> None:
    print_record(_plain(lines), [Column(key, key) for key in lines], Format.TABLE)
    print()


def _plain(texts: dict[str, str]) -> dict[str, str]:
    return {key: text.replace("\xa0", " ") for key, text in texts.items()}
