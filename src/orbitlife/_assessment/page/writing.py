"""The page of one or more missions."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from orbitlife._assessment import wording
from orbitlife._assessment.inputs.mission import FailedMission
from orbitlife._assessment.page.content import mission_content
from orbitlife._assessment.pipeline import Assessment
from orbitlife._assessment.rows import assessment_rows
from orbitlife._files.atomic import replacing
from orbitlife._files.text import printable
from orbitlife._time import format_date, now_mjd
from orbitlife._version import __version__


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
    return Chapter(rows, _template("mission.html").render(mission_content(assessed, rows), command=command))


def write_page(chapters: Sequence[Chapter], path: Path) -> None:
    rules = list(dict.fromkeys(row["rule"] for each in chapters for row in each.rows if row["rule"]))
    forecast = all(each.rows[0]["kind"] in ("forecast", None) for each in chapters)
    html = _template("page.html").render(chapters=chapters, rules=rules, forecast=forecast)
    with replacing(path) as scratch:
        scratch.write_text(html, encoding="utf-8", errors="replace")


@cache
def _template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("assets")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.filters["printable"] = printable
    environment.globals |= {"say": wording, "version": __version__, "today": format_date(now_mjd())}
    return environment.get_template(name)
