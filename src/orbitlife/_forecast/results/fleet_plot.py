"""One chart of several objects: each one's intervals for the re-entry and for the heights asked for."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._files.atomic import replacing
from orbitlife._forecast.inputs.crossings import crossing_field, crossings_in
from orbitlife._forecast.results.comparison import object_label
from orbitlife._forecast.results.detail_plot import BLUE, ORANGE, date_axis

_Row = Mapping[str, Any]
_CROSSING_COLOURS = (ORANGE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")  # of Okabe and Ito's palette
_ENDINGS = ("_p05", "", "_p95")
_LONGEST_LINEAR_YEARS = 12  # past this, the objects that are soon down would be squeezed out of sight
_TICK_YEARS = np.array([-50, -20, -10, -5, -2, 0, 1, 2, 3, 5, 10, 20, 50, 100, 200, 500])
_EARLIER: dict[str, Any] = {"marker": "o", "markerfacecolor": "none", "color": "0.15", "markersize": 9}


def plot_fleet(rows: Sequence[_Row], path: Path) -> None:
    rows = sorted(rows, key=lambda row: (row["reentry"] is None, row["reentry"] or row["reentry_p05"] or "~"))
    heights_km = sorted(crossings_in(rows[0]), reverse=True)
    events = [
        (crossing_field(km), f"below {km:g} km", colour)
        for km, colour in zip(heights_km, cycle(_CROSSING_COLOURS))
    ] + [("reentry", "re-entry", BLUE)]
    figure = Figure(figsize=(11, 1.8 + len(rows) * (0.22 + 0.1 * len(events))), layout="constrained")
    axes = figure.add_subplot()
    fields = [field + ending for field, _, _ in events for ending in _ENDINGS] + ["previous_reentry"]
    as_of = _day(rows[0]["as_of"])
    _time_axis(axes, as_of, [_day(row[field]) for row in rows for field in fields if row.get(field)])
    lanes = 0.8 * ((np.arange(len(events)) + 0.5) / len(events) - 0.5)
    for place, row in enumerate(rows):
        if place % 2:
            axes.axhspan(place - 0.5, place + 0.5, color="0.95", linewidth=0, zorder=0)
        for lane, (field, _, colour) in zip(lanes, events, strict=True):
            _draw_interval(axes, place + lane, [row[field + ending] for ending in _ENDINGS], colour)
        if row.get("previous_reentry"):
            axes.plot(_day(row["previous_reentry"]), place + lanes[-1], **_EARLIER)
    axes.axvline(as_of, color="0.3", linestyle=":", linewidth=1)
    places = range(len(rows))
    axes.set_yticks(places, [object_label(row["norad_id"], row["name"]) for row in rows], parse_math=False)
    axes.set_ylim(len(rows) - 0.5, -0.5)
    outcomes = axes.secondary_yaxis("right")
    outcomes.set_yticks(places, list(map(_outcome, rows)))
    for each in (axes, outcomes):
        each.tick_params(axis="y", length=0)
    axes.grid(axis="x", color="0.85", linewidth=0.6)
    kind = rows[0]["kind"].replace("_", " ").capitalize()
    axes.set_title(f"{kind} as of {rows[0]['as_of'][:10]}: medians and 90 % intervals", loc="left")
    heading = "re-entry and shift" if "shift_days" in rows[0] else "re-entry"
    axes.annotate(heading, (1, 1), (10, 6), xycoords="axes fraction", textcoords="offset points")
    keys = [Line2D([], [], color=colour, marker="o", label=label) for _, label, colour in events]
    if "previous_reentry" in rows[0]:
        keys.append(Line2D([], [], linestyle="none", label="earlier re-entry", **_EARLIER))
    figure.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 6), frameon=False)
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower(), dpi=130)


def _day(moment: str) -> float:
    return float(date2num(np.datetime64(moment.rstrip("Z"))))


def _time_axis(axes: Axes, as_of: float, days: list[float]) -> None:
    first, last = min([as_of, *days]), max([as_of + 1, *days])
    ends = np.array([first, last])
    if last - first <= _LONGEST_LINEAR_YEARS * DAYS_PER_YEAR:
        axes.set(xlim=ends + (last - first) * np.array([-0.02, 0.04]), xlabel="Date (UTC)")
        date_axis(axes, most_ticks=10)
        return

    def squeezed(day: Any) -> Any:
        return np.arcsinh((day - as_of) / DAYS_PER_YEAR)

    def unsqueezed(place: Any) -> Any:
        return as_of + DAYS_PER_YEAR * np.sinh(place)

    axes.set_xscale("function", functions=(squeezed, unsqueezed))
    years = np.datetime64(int(as_of), "D").astype("M8[Y]") + _TICK_YEARS
    axes.set_xticks(date2num(years), list(map(str, years)))
    axes.set(
        xlim=unsqueezed(squeezed(ends) + np.array([-0.1, 0.2])), xlabel="Year (later years are compressed)"
    )


def _draw_interval(axes: Axes, place: float, moments: list[str | None], colour: str) -> None:
    """An interval that ends past the horizon runs to the edge, and ends in an arrow."""
    early, median, late = moments
    if early is None:
        return
    end = _day(late) if late else axes.get_xlim()[1]
    axes.plot([_day(early), end], [place] * 2, color=colour, alpha=0.5, linewidth=4, solid_capstyle="butt")
    if median:
        axes.plot(_day(median), place, "o", color=colour, markersize=5)
    if not late:
        axes.plot(end, place, marker=5, color=colour, markersize=7, clip_on=False)


def _outcome(row: _Row) -> str:
    parts = [row["reentry"][:10]] if row["reentry"] else []
    if row.get("shift_days") is not None:
        parts.append(f"{round(row['shift_days']):+,} d")
    if row["status"] != "ok":
        parts.append(row["status"].replace("_", " "))
    return "  " + "  ".join(parts)
