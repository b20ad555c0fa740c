"""The page of one or more missions."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitlife._assessment import wording
from orbitlife._assessment.inputs.mission import FailedMission
from orbitlife._assessment.page.content import mission_content
from orbitlife._assessment.pipeline import Assessment
from orbitlife._assessment.rows import assessment_rows
from orbitlife._files.text import printable
from orbitlife._forecast.inputs.options import SETTINGS
from orbitlife._formats.space_weather import path_list
from orbitlife._report.page import render, write_html
from orbitlife._time import format_date, format_time, now_mjd

_ASSETS = Path(__file__).with_name("assets")


@dataclass(frozen=True)
class Chapter:
    """One mission's rows, and its part of the page as HTML. It can be stored as JSON."""

    rows: list[dict[str, Any]]
    html: str

    @property
    def warning(self) -> str | None:
        first = self.rows[0]
        return first["note"] and printable(f"{first['mission']}: {first['note']}")


def chapter(assessed: Assessment | FailedMission) -> Chapter:
    rows = assessment_rows(assessed)
    if isinstance(assessed, FailedMission):
        return Chapter(rows, "")
    content = mission_content(assessed, rows)
    today = format_date(now_mjd())
    return Chapter(
        rows,
        render(
            _ASSETS / "mission.html",
            **content,
            command=_repeating_command(assessed),
            today=today,
            say=wording,
        ),
    )


def _repeating_command(assessed: Assessment) -> str:
    """Return it with the members, the seed and the date pinned, so that later weather changes nothing."""
    environment, words = assessed.environment, []
    values: dict[str, Any] = vars(environment.options) | {"as_of": None, "members": assessed.asked_members}
    if values["weather"] == "forecast":
        values["as_of"] = format_time(environment.as_of_mjd).removesuffix("T00:00:00Z")
    for name, setting in SETTINGS.items():
        if name in ("members", "seed") or values[name] != setting.default:
            for value in path_list(values[name]) if setting.metavar == "FILE" else [values[name]]:
                words += [setting.flag, str(value)]
    if assessed.solutions is None:
        words.append("--quick")
    # A mission that was given as a dictionary has no file yet.
    return shlex.join(["orbitlife", "assess", assessed.mission.source or "MISSION.yaml", *words])


def write_page(chapters: Sequence[Chapter], path: Path) -> None:
    rules = list(dict.fromkeys(row["rule"] for each in chapters for row in each.rows if row["rule"]))
    forecast = all(each.rows[0]["kind"] in ("forecast", None) for each in chapters)
    html = render(_ASSETS / "assessment.html", chapters=chapters, rules=rules, forecast=forecast, say=wording)
    write_html(html, path)
