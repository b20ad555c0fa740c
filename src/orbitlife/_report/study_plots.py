"""Plots of how the study found β, and of how well its runs met their verification orbits."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from orbitlife._files.netcdf import read_netcdf
from orbitlife._report.panels import (
    BLUE,
    GREEN,
    GREY,
    INK,
    LIGHT_BLUE,
    ORANGE,
    PURPLE,
    VERMILION,
    add_legend,
    new_axes,
    plain_log_ticks,
    shortened,
    wrapped,
)
from orbitlife._report.study_results import StudyResults
from orbitlife._study.waves import Link
from orbitlife._time import format_date

_MOST_LABELS_IN_A_WAVE = 40
_LABEL: dict[str, Any] = {
    "size": 6.5,
    "va": "center",
    "bbox": {"fc": "white", "lw": 0, "pad": 0.3, "alpha": 0.85},
}

_SCENARIO_LINES = {
    "baseline": (GREY, "--"),
    "estimated": (BLUE, "-"),
    "langmuir": (ORANGE, "-."),
    "langmuir_thesis": (INK, "-."),
    "constant_alpha": (LIGHT_BLUE, ":"),
    "hybrid": (GREEN, (0, (5, 1))),
    "own_history": (PURPLE, (0, (3, 1, 1, 1, 1, 1))),
    "network": (VERMILION, "-"),
}
_LOWEST_SHOWN_PERCENT = -100


def beta_histograms(study: StudyResults, baseline_m2_kg: float) -> Iterator[Axes]:
    children = [estimate for estimate in study.estimates if estimate.wave > 0]
    every_m2_kg = [baseline_m2_kg, *(child.beta_m2_kg for child in children)]
    edges_m2_kg = np.geomspace(min(every_m2_kg) / 1.3, max(every_m2_kg) * 1.3, 25)
    for group, own in study.by_group(children).items():
        axes = new_axes(group, "β (m²/kg)", "satellites", legend_rows=1)
        counts, _ = np.histogram([child.beta_m2_kg for child in own], edges_m2_kg)
        axes.stairs(counts, edges_m2_kg, fill=True, color=BLUE, label="from the waves")
        axes.axvline(baseline_m2_kg, color=INK, linestyle="--", label="baseline")
        axes.set_xscale("log")
        plain_log_ticks(axes.xaxis)
        axes.yaxis.set_major_locator(ticker.MaxNLocator(4, integer=True))
        add_legend(axes, 2)
        yield axes


def wave_graphs(study: StudyResults) -> Iterator[Axes]:
    for group, links in study.by_group(study.links).items():
        columns, places = _graph_layout(links)
        longest = max(map(len, columns))
        height_in = float(np.clip(1 + 0.13 * longest, 2.9, 1 + 0.13 * _MOST_LABELS_IN_A_WAVE))
        axes = new_axes(group, "wave", "", left_in=0.1, right_in=0.1, height_in=height_in)
        edges = [(places[link.parent_id], places[link.child_id]) for link in links]
        axes.add_collection(LineCollection(edges, colors=GREY, linewidths=0.6, alpha=0.7))
        for wave, column in enumerate(columns):
            marker, colour = ("o", BLUE) if wave else ("s", ORANGE)
            axes.plot(*zip(*(places[key] for key in column), strict=True), marker, color=colour)
            if len(column) <= _MOST_LABELS_IN_A_WAVE and len(columns) <= 8:
                for key in column:
                    axes.annotate(str(key), places[key], (3.5, 0), textcoords="offset points", **_LABEL)
        axes.set(xlim=(-0.1 * len(columns) ** 0.5, 1.14 * len(columns) - 1), ylim=(0, 1), yticks=[])
        axes.set_xticks(range(0, len(columns), 1 + len(columns) // 12))
        axes.spines["left"].set_visible(False)
        yield axes


def match_coefficients(study: StudyResults, window_days: float) -> Iterator[Axes]:
    shown = set()
    for group, links in study.by_group(study.links).items():
        link = min(links, key=lambda link: (link.wave, link.child_id in shown, -link.encounter_days))
        shown.add(link.child_id)
        axes = new_axes(group, f"days from {format_date(link.centre_mjd)}", "B (m²/kg)", legend_rows=2)
        for role, norad_id, mean_m2_kg, colour, marker in (
            ("parent", link.parent_id, link.parent_b_m2_kg, ORANGE, "s"),
            ("child", link.child_id, link.child_b_m2_kg, BLUE, "o"),
        ):
            pairs = study.histories[norad_id].kept_pairs
            days = (pairs["start_mjd"] + pairs["end_mjd"]) / 2 - link.centre_mjd
            inside = np.abs(days) <= window_days / 2
            label = f"{role}: {shortened(study.name(norad_id), 30)}"
            axes.plot(days[inside], pairs["b_m2_kg"][inside], color=colour, marker=marker, ms=3, label=label)
            axes.plot([-window_days / 2, window_days / 2], [mean_m2_kg] * 2, "--", color=colour, lw=0.9)
        axes.set_yscale("log")
        plain_log_ticks(axes.yaxis)
        add_legend(axes, 1)
        yield axes


def match_conditions(study: StudyResults) -> Iterator[Axes]:
    for group, links in study.by_group(study.links).items():
        axes = new_axes(group, "F10.7 (sfu)", "altitude (km)", legend_rows=1)
        for label, first, colour, marker in (
            ("wave 1", True, ORANGE, "s"),
            ("later waves", False, BLUE, "o"),
        ):
            own = [link for link in links if (link.wave == 1) == first]
            f107_sfu, altitude_km = [link.f107_sfu for link in own], [link.altitude_km for link in own]
            axes.plot(f107_sfu, altitude_km, marker, color=colour, alpha=0.8, label=label)
        add_legend(axes, 2)
        yield axes


def drag_coefficients(study: StudyResults) -> Iterator[Axes]:
    children = [row for row in study.adjusted if np.isfinite(row.altitude_km)]
    for scenario in dict.fromkeys(row.scenario for row in children):
        axes = new_axes(scenario, "altitude (km)", "drag coefficient (no unit)")
        own = [row for row in children if row.scenario == scenario]
        axes.plot([row.altitude_km for row in own], [row.cd for row in own], "o", color=BLUE, alpha=0.7)
        axes.set_ylim(min(row.cd for row in children) - 0.1, max(row.cd for row in children) + 0.1)
        yield axes


def _graph_layout(links: Sequence[Link]) -> tuple[list[list[int]], dict[int, tuple[int, float]]]:
    """Each wave's objects, and their places. A child sits near its parents, so that few lines cross."""
    waves = {link.child_id: link.wave for link in links}
    parents = defaultdict(list)
    for link in links:
        waves.setdefault(link.parent_id, 0)
        parents[link.child_id].append(link.parent_id)
    columns = []
    places: dict[int, tuple[int, float]] = {}
    for wave in range(max(waves.values()) + 1):
        pulls = {
            key: np.mean([places[parent][1] for parent in parents[key]] or [0])
            for key in sorted(waves)
            if waves[key] == wave
        }
        columns.append(sorted(pulls, key=pulls.__getitem__))
        places |= {key: (wave, (rank + 0.5) / len(pulls)) for rank, key in enumerate(columns[-1])}
    return columns, places


def improvements(study: StudyResults) -> Iterator[Axes]:
    known = [
        row for row in study.summaries if row.scenario != "baseline" and np.isfinite(row.improvement_percent)
    ]
    for group, rows in study.by_group(known).items():
        axes = new_axes(
            group,
            "improvement on the baseline (%)",
            "",
            legend_rows=1,
            left_in=1.1,
            right_in=0.55,
            height_in=2.4,
        )
        places = np.arange(len(rows))
        percent = np.array([row.improvement_percent for row in rows])
        axes.barh(places, np.maximum(percent, _LOWEST_SHOWN_PERCENT), 0.6, color=BLUE, label="this run")
        for place, value in enumerate(percent):
            figure = f"{value:.0f}".replace("-", "−")
            axes.text(1.2, place, figure, transform=axes.get_yaxis_transform(), ha="right", va="center")
        beyond = places[percent < _LOWEST_SHOWN_PERCENT]
        axes.plot(np.full(len(beyond), _LOWEST_SHOWN_PERCENT - 4), beyond, "<", color=BLUE, ms=6)
        thesis = np.array([study.thesis_percent.get((group, row.scenario)) for row in rows], float)
        if np.isfinite(thesis).any():
            axes.plot(thesis, places, "D", color=ORANGE, markeredgecolor=INK, ms=5, label="thesis")
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.set_yticks(places, [row.scenario for row in rows])
        axes.set(
            xlim=(_LOWEST_SHOWN_PERCENT - 12, 100),
            xticks=[-100, -50, 0, 50, 100],
            ylim=(len(rows) - 0.5, -0.5),
        )
        add_legend(axes, 2)
        yield axes


def decays(study: StudyResults) -> Iterator[Axes]:
    for group, scores in study.by_group(study.scores).items():
        judged = [score for score in scores if score.scenario == "estimated"] or scores
        norad_id = sorted(judged, key=lambda score: abs(score.error))[len(judged) // 2].norad_id
        flown = read_netcdf(study.trajectory_paths[norad_id])
        runs = np.flatnonzero(flown.score_group.values == group)
        mjd, altitude_km = flown.decay_time_mjd.values[runs], flown.decay_altitude_km.values[runs]
        start_mjd = mjd.min()
        axes = new_axes(
            f"{group}: {study.name(norad_id)}",
            f"days from {format_date(start_mjd)} (reconstruction)",
            "mean altitude (km)",
            legend_rows=3,
            height_in=3.3,
        )
        seen_mjd, seen_km = flown.verification_time_mjd.values, flown.verification_altitude_km.values
        inside = (seen_mjd >= start_mjd) & (seen_mjd <= mjd.max())
        seen_days = seen_mjd[inside] - start_mjd
        axes.plot(seen_days, seen_km[inside], ".", color=INK, ms=3, zorder=3, label="element sets")
        for scenario, times, heights in zip(flown.score_scenario.values[runs], mjd, altitude_km, strict=True):
            colour, dashes = _SCENARIO_LINES[scenario]
            axes.plot(times - start_mjd, heights, color=colour, linestyle=dashes, label=scenario)
        add_legend(axes, 3)
        yield axes


def regressions(study: StudyResults) -> Iterator[Axes]:
    for line in study.lines:
        if not np.isfinite(line.slope):
            continue
        points = [p for p in study.points if (p.group, p.regression) == (line.group, line.regression)]
        title = f"{line.group}: {line.regression.replace('_', ' ')}"
        axes = new_axes(title, line.x_label, wrapped(line.y_label), legend_rows=1, left_in=0.85)
        axes.yaxis.label.set_verticalalignment("center")
        axes.xaxis.label.set_x(0.42)
        x, y, outlier = (
            np.array(values) for values in zip(*((p.x, p.y, p.outlier) for p in points), strict=True)
        )
        axes.plot(x[~outlier], y[~outlier], "o", color=BLUE, alpha=0.8)
        ends = np.array([x[~outlier].min(), x[~outlier].max()])
        label = f"r = {line.correlation:.2f}, n = {line.points}".replace("-", "−")
        axes.plot(ends, line.intercept + line.slope * ends, color=INK, label=label)
        if outlier.any():
            axes.plot(x[outlier], y[outlier], "x", color=VERMILION, ms=6, label="outlier")
        add_legend(axes, 2)
        yield axes
