"""An assessment's figures. Each rule has the same colour and dashes in all of them."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from orbitlife._arrays import Floats
from orbitlife._assessment.advice import DELAYS_YEARS
from orbitlife._assessment.inputs.mission import Rule
from orbitlife._assessment.pipeline import Assessment
from orbitlife._assessment.risk.screening import COLLISION_LIMIT
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._report import panels
from orbitlife._report.panels import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, VERMILION, Panel
from orbitlife._time import J2000_MJD

_STEPS = 240
_SHARES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
# Dashes as well as colours, for a page that is printed in grey.
_RULE_STYLES = (
    (VERMILION, (0, (5, 2))),
    (GREEN, (0, (5, 1.5, 1, 1.5))),
    (PURPLE, (0, (2, 1.5))),
    (ORANGE, (0, (9, 2))),
    (INK, (0, (5, 1.5, 1, 1.5, 1, 1.5))),
)
_HEIGHT_IN = 3.0
_LEGEND_ROW_IN = 0.15
_LEGEND_COLUMNS = 3
_SUNS_DRAWN = 200
# An orbit's perigee is drawn if it is ever this far below the mean altitude.
_VISIBLE_KM = 25.0


def draw_figures(assessed: Assessment) -> dict[str, Panel]:
    with panels.house_style():
        drawn = {
            "altitude": _altitude(assessed),
            "probability": _probability(assessed),
            "sun": _sun(assessed),
        }
        if np.isfinite(assessed.risks.collisions["10cm"][-1]):
            drawn["risk"] = _risk(assessed)
        if (sweep := assessed.sweep) is not None:
            drawn["sweep"] = _sweep(assessed, sweep)
        for axes in drawn.values():
            _add_legend(axes)
        stamp = "" if assessed.environment.options.weather == "forecast" else "not a forecast"
        return {key: panels.rendered(axes, stamp) for key, axes in drawn.items()}


def fan_end_mjd(assessed: Assessment) -> float:
    """Return where the altitude's figure ends: after most of the fall, and at the deadlines near it."""
    start = assessed.mission.epoch_mjd
    deadlines = [assessed.deadline_mjd(rule) for rule in assessed.mission.rules]
    down = min(assessed.planned.quantile_mjd(0.97), start + 2 * (max(deadlines) - start))
    end = max(down, min(deadlines), assessed.end_mjd)
    end = max(end, *(each for each in deadlines if each - start < 1.6 * (end - start)))
    return start + 1.04 * (end - start)


def _altitude(assessed: Assessment) -> Axes:
    mission, lifetimes = assessed.mission, assessed.planned
    end_mjd, down_km = fan_end_mjd(assessed), assessed.environment.options.end_altitude_km
    mjd = np.linspace(mission.epoch_mjd, min(end_mjd, lifetimes.horizon_mjd), _STEPS)
    if mission.orbit.eccentricity > ECCENTRIC_ABOVE:
        return _apsides(assessed, mjd, end_mjd)
    axes = _new_axes("Altitude", "Year", "Mean altitude (km)")
    p05, p25, median, p75, p95 = lifetimes.height_quantiles_km(mjd, _SHARES)
    axes.plot(_year(mjd), median, color=BLUE, label="median", zorder=3)
    axes.fill_between(_year(mjd), p05, p95, color=BLUE, alpha=0.18, linewidth=0, label="5–95 %")
    axes.fill_between(_year(mjd), p25, p75, color=BLUE, alpha=0.25, linewidth=0)
    (perigee,) = lifetimes.height_quantiles_km(mjd, np.array([0.5]), "perigee_km")
    if np.quantile(median - perigee, 0.98) > _VISIBLE_KM:
        axes.plot(_year(mjd), perigee, color=BLUE, linewidth=0.7, label="perigee")
    if mission.has_disposal_step:
        (passive,) = assessed.fallback.height_quantiles_km(mjd, np.array([0.5]))
        axes.plot(_year(mjd), passive, color=GREY, label="disposal fails")
    _mark_dates(axes, assessed, end_mjd)
    axes.set_ylim(down_km, down_km + 1.06 * (max(p95.max(), mission.orbit.altitude_km) - down_km))
    return axes


def _apsides(assessed: Assessment, mjd: Floats, end_mjd: float) -> Axes:
    axes = _new_axes("Perigee and apogee", "Year", "Height (km)")
    for height, colour in (("apogee", BLUE), ("perigee", GREY)):
        low, median, high = assessed.planned.height_quantiles_km(mjd, _SHARES[::2], f"{height}_km")
        axes.plot(_year(mjd), median, color=colour, label=height, zorder=3)
        axes.fill_between(_year(mjd), low, high, color=colour, alpha=0.18, linewidth=0)
    _mark_dates(axes, assessed, end_mjd)
    axes.set(yscale="log", ylim=(assessed.environment.options.end_altitude_km, None))
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.minorticks_off()
    return axes


def _probability(assessed: Assessment) -> Axes:
    mission = assessed.mission
    end_mjd = _last_mjd(assessed)
    mjd = np.linspace(mission.epoch_mjd, min(end_mjd, assessed.planned.horizon_mjd), 2 * _STEPS)
    axes = _new_axes("Probability of being down", "Year", "Probability (%)")
    percent = [100 * assessed.probability_down_by(each) for each in mjd]
    axes.plot(_year(mjd), percent, color=BLUE, label="forecast", zorder=3)
    if mission.has_disposal_step:
        passive = np.mean(assessed.fallback.reentry_mjd <= mjd[:, None], axis=1)
        axes.plot(_year(mjd), 100 * passive, color=GREY, label="disposal fails")
    _mark_required(axes, assessed)
    _mark_dates(axes, assessed, end_mjd)
    for rule, style in _styled_rules(assessed):
        deadline_mjd = assessed.deadline_mjd(rule)
        chance = 100 * assessed.verdict(rule).probability
        axes.plot(_year(deadline_mjd), chance, "o", color=style["color"], zorder=4)
    return axes


def _sweep(assessed: Assessment, sweep: Floats) -> Axes:
    axes = _new_axes("Other launch dates", "Launch (year)", "Down by the deadline (%)")
    for (rule, style), chance in zip(_styled_rules(assessed), sweep, strict=True):
        axes.plot(
            _year(assessed.mission.epoch_mjd) + DELAYS_YEARS,
            100 * chance,
            marker="o",
            markersize=2.5,
            label=_label(rule),
            **style,
        )
    _mark_required(axes, assessed)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    return axes


def _risk(assessed: Assessment) -> Axes:
    risks, axes = assessed.risks, _new_axes("Risk of a collision", "Year", "Probability so far")
    curves = (
        ("10cm", "over 10 cm", BLUE),
        ("10cm_with_constellations", "with constellations", GREY),
        ("1cm", "over 1 cm", ORANGE),
    )
    for key, label, colour in curves:
        so_far = risks.collisions[key][:-2]
        axes.plot(_year(risks.mjd[:-2]), np.where(so_far > 0, so_far, np.nan), color=colour, label=label)
    axes.axhline(COLLISION_LIMIT, color=INK, linewidth=0.8, linestyle=":", label="limit")
    axes.set_yscale("log")
    panels.plain_log_ticks(axes.yaxis)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    return axes


def _sun(assessed: Assessment) -> Axes:
    environment, mission = assessed.environment, assessed.mission
    axes = _new_axes("The Sun assumed", "Year", "F10.7, 81-day mean (sfu)")
    known_mjd = min(environment.weather.end_mjd, _last_mjd(assessed) - 1)
    mjd = np.linspace(known_mjd, _last_mjd(assessed), _STEPS)
    past = np.linspace(
        max(min(known_mjd - 12 * DAYS_PER_YEAR, mission.epoch_mjd), environment.weather.first_mjd),
        known_mjd - 1,
        _STEPS,
    )
    recorded = environment.weather.mean_flux_sfu[(past - environment.weather.first_mjd).astype(int)]
    axes.plot(_year(past), recorded, color=INK, linewidth=0.9, label="recorded")
    day, members = mjd.astype(int), np.arange(min(environment.options.members, _SUNS_DRAWN))
    flux_sfu = day_columns(environment.days(members, day[0], day[-1] + 1)).mean_flux_sfu[:, day - day[0]]
    low, median, high = np.quantile(flux_sfu, [0.05, 0.5, 0.95], axis=0)
    axes.plot(_year(mjd), median, color=BLUE, label="median")
    axes.fill_between(_year(mjd), low, high, color=BLUE, alpha=0.18, linewidth=0, label="5–95 %")
    axes.set_ylim(50, None)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    return axes


def _new_axes(title: str, x_label: str, y_label: str) -> Axes:
    return panels.new_axes(title, x_label, y_label, legend_rows=2, height_in=_HEIGHT_IN)


def _add_legend(axes: Axes) -> None:
    """The plot gives up as much of its height as the legend needs."""
    rows = -(-len(axes.get_legend_handles_labels()[1]) // _LEGEND_COLUMNS)
    left, bottom, width, height = axes.get_position().bounds
    axes.set_position((left, bottom, width, max(height - (rows - 2) * _LEGEND_ROW_IN / _HEIGHT_IN, 0.3)))
    panels.add_legend(axes, _LEGEND_COLUMNS)


def _last_mjd(assessed: Assessment) -> float:
    start = assessed.mission.epoch_mjd
    last_deadline = max(map(assessed.deadline_mjd, assessed.mission.rules))
    return max(fan_end_mjd(assessed), start + 1.04 * (last_deadline - start))


def _mark_dates(axes: Axes, assessed: Assessment, end_mjd: float) -> None:
    mission = assessed.mission
    if mission.years:
        axes.axvline(float(_year(assessed.end_mjd)), color=INK, linewidth=0.8, label="mission ends")
    # Rules with one deadline share one line.
    shared: dict[float, list[tuple[Rule, dict[str, Any]]]] = {}
    for rule, style in _styled_rules(assessed):
        shared.setdefault(assessed.deadline_mjd(rule), []).append((rule, style))
    for mjd, rules in shared.items():
        if mjd <= end_mjd:
            label = panels.shortened(", ".join(_label(rule) for rule, _ in rules), 16)
            axes.axvline(float(_year(mjd)), linewidth=1.1, label=label, **rules[0][1])
    axes.set_xlim(*_year([mission.epoch_mjd, end_mjd]))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _mark_required(axes: Axes, assessed: Assessment) -> None:
    for required in sorted(set(map(assessed.mission.required_probability, assessed.mission.rules))):
        axes.axhline(
            100 * required, color=INK, linewidth=0.8, linestyle=":", label=f"{100 * required:g} % sought"
        )
    axes.set(ylim=(-3, 103), yticks=range(0, 101, 25))


def _styled_rules(assessed: Assessment) -> Iterator[tuple[Rule, dict[str, Any]]]:
    for rule, (colour, dashes) in zip(assessed.mission.rules, itertools.cycle(_RULE_STYLES)):
        yield rule, {"color": colour, "linestyle": dashes}


def _label(rule: Rule) -> str:
    # A legend leaves out a label that starts with an underscore.
    return panels.shortened(rule.title.lstrip("_"), 14)


def _year(mjd: ArrayLike) -> Floats:
    return 2000 + (np.asarray(mjd) - J2000_MJD) / DAYS_PER_YEAR
