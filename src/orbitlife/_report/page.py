"""The one builder of pages, and a report's parts."""

import base64
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

import jinja2
from matplotlib.axes import Axes

from orbitlife._files.atomic import replacing
from orbitlife._files.text import printable
from orbitlife._report.panels import Panel, house_style, rendered
from orbitlife._report.sources import ASSETS, caption
from orbitlife._version import __version__

Cell = str | float | None


@dataclass(frozen=True)
class Column:
    """Numbers have `decimals`, significant `digits` or a `unit`. Without any, the column is text.

    `days` are shown as hours, days or years, and a `share` in per cent. A `choice` gets a filter.
    """

    title: str
    decimals: int | None = None
    digits: int | None = None
    wide: bool = False
    unit: Literal["days", "share"] | None = None
    choice: bool = False


@dataclass(frozen=True)
class Table:
    """A report shows one page of rows at a time. `source` names the file that has them all."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    source: str = ""
    page_rows: int = 25

    @classmethod
    def of_text(cls, titles: Iterable[str], rows: Sequence[Sequence[str]]) -> Self:
        return cls([Column(title) for title in titles], rows)

    @classmethod
    def of_records(
        cls, columns: Mapping[str, Column], records: Iterable[Any], source: str, page_rows: int = 25
    ) -> Self:
        """`columns` go by the records' keys. A key that a record lacks gives a blank cell."""
        rows = [[record.get(key) for key in columns] for record in records]
        return cls(list(columns.values()), rows, source, page_rows)

    def content(self) -> dict[str, object]:
        return {
            "columns": [vars(column) for column in self.columns],
            "rows": [[_json_cell(cell) for cell in row] for row in self.rows],
            "pageRows": self.page_rows,
        }


@dataclass(frozen=True)
class Section:
    """A section with `plots` is a figure, whose caption and folder go by `key`. They are drawn late."""

    key: str
    title: str
    text: str = ""
    table: Table | None = None
    plots: Iterable[Axes] | None = None


@dataclass(frozen=True)
class Report:
    title: str
    answer: str
    caveat: str
    simulated: bool
    sections: Sequence[Section] = field(default_factory=list)


def write_report(report: Report, page: Path, figure_folder: Path) -> None:
    """The page holds its figures. They are also written to FIGURE_FOLDER/KEY/NUMBER.svg."""
    stamp = "simulated data" if report.simulated else ""
    with house_style():
        figures = {
            section.key: [rendered(axes, stamp) for axes in section.plots]
            for section in report.sections
            if section.plots is not None
        }
    _write_figures(figures, figure_folder)
    write_html(render(ASSETS / "report.html", report=report, figures=figures, caption=caption), page)


def render(template: Path, /, **values: object) -> str:
    """Return a template's HTML, with every value escaped. A whole page extends base.html."""
    return _environment(template.parent).get_template(template.name).render(values, version=__version__)


def write_html(html: str, page: Path) -> None:
    with replacing(page) as scratch:
        scratch.write_text(html, encoding="utf-8", errors="replace")


@cache
def _environment(folder: Path) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, ASSETS]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.filters["printable"] = printable
    return environment


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _write_figures(figures: Mapping[str, Sequence[Panel]], folder: Path) -> None:
    for key, panels in figures.items():
        (folder / key).mkdir(parents=True, exist_ok=True)
        for number, panel in enumerate(panels, 1):
            (folder / key / f"{number:02}.svg").write_bytes(panel.svg)


def _json_cell(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return float(f"{cell:.6g}") if math.isfinite(cell) else None
    return cell if cell != "" else None
