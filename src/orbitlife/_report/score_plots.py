"""Plots of how well the study's runs met their verification orbits."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from orbitlife._files.netcdf import read_netcdf
from orbitlife._report.panels import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    add_legend,
    new_axes,
    wrapped,
)
from orbitlife._report.study_results import StudyResults
from orbitlife._time import format_date

_SCENARIO_LINES = {
    "baseline": (GREY, "--"),
    "estimated": (BLUE, "-"),
    "langmuir": (ORANGE, "-."),
    "constant_alpha": (SKY, ":"),
    "hybrid": (GREEN, (0, (5, 1))),
    "own_history": (PURPLE, (0, (3, 1, 1, 1, 1, 1))),
    "network": (VERMILION, "-"),
}
_LOWEST_SHOWN_PERCENT = -100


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
        axes.plot(
            seen_mjd[inside] - start_mjd,
            seen_km[inside],
            ".",
            color=INK,
            ms=3,
            zorder=3,
            label="element sets",
        )
        for scenario, times, heights in zip(flown.score_scenario.values[runs], mjd, altitude_km, strict=True):
            colour, dashes = _SCENARIO_LINES[scenario]
            axes.plot(times - start_mjd, heights, color=colour, linestyle=dashes, label=scenario)
        add_legend(axes, 3)
        yield axes


def regressions(study: StudyResults) -> Iterator[Axes]:
    for line in study.lines:
        points = [
            point
            for point in study.points
            if (point.group, point.regression) == (line.group, line.regression)
        ]
        if not np.isfinite(line.slope):
            continue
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
