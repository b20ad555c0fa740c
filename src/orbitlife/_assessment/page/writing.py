"""The page of one or more missions."""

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
from orbitlife._report.page import render, write_html
from orbitlife._time import format_date, now_mjd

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


def chapter(assessed: Assessment | FailedMission, command: str) -> Chapter:
    """`command` is the one that repeats the assessment."""
    rows = assessment_rows(assessed)
    if isinstance(assessed, FailedMission):
        return Chapter(rows, "")
    content = mission_content(assessed, rows)
    today = format_date(now_mjd())
    return Chapter(
        rows, render(_ASSETS / "mission.html", **content, command=command, today=today, say=wording)
    )


def write_page(chapters: Sequence[Chapter], path: Path) -> None:
    rules = list(dict.fromkeys(row["rule"] for each in chapters for row in each.rows if row["rule"]))
    forecast = all(each.rows[0]["kind"] in ("forecast", None) for each in chapters)
    html = render(_ASSETS / "assessment.html", chapters=chapters, rules=rules, forecast=forecast, say=wording)
    write_html(html, path)
