"""The picture of one forecast: the history, the fan of altitudes and the spread of dates."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import date2num
from matplotlib.figure import Figure

from orbitlife._arrays import Records
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._files.text import printable
from orbitlife._forecast.flights.last_days import LAST_DAYS
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.results.dataset import fan, fan_end_mjd
from orbitlife._forecast.results.detail_plot import BLUE, ORANGE, date_axis, draw_detail, has_detail
from orbitlife._forecast.results.rows import Batch, Prediction
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, format_time, to_datetime64

_USUAL_LIMITS_YEARS = (5.0, 25.0)
# How far past the fan's end a usual deadline is still drawn, in lengths of the fan.
_DEADLINE_REACH = 1.0
# A longer history, in lengths of the fan, would squeeze the fan out of sight.
_HISTORY_REACH = 5.0


def plot_forecast(batch: Batch, histories: dict[int, Records], kind: str, path: Path) -> None:
    (prediction,) = batch.predictions
    if (lifetimes := prediction.lifetimes) is None:
        raise InputError("no object has a forecast to plot")
    rows = 1 + has_detail(prediction)
    figure = Figure(figsize=(10, 3.8 * rows), layout="constrained")
    grid = figure.add_gridspec(rows, 2, width_ratios=[2, 1])
    left, right = figure.add_subplot(grid[0, 0]), figure.add_subplot(grid[0, 1])
    sets = None if prediction.norad_id is None else histories.get(prediction.norad_id)
    if has_detail(prediction):
        draw_detail(figure, grid[1, 0], grid[1, 1], prediction, sets)
    if sets is not None:
        _draw_history(left, sets, prediction, lifetimes)
    _draw_fan(left, lifetimes, batch.environment.options.end_altitude_km)
    _draw_dates(right, lifetimes)
    _mark_deadlines(left, right, batch, lifetimes)
    left.legend(loc="upper right", ncols=2, fontsize="small", edgecolor="none", framealpha=0.9)
    name = " ".join(str(part) for part in (prediction.name, prediction.norad_id) if part) or "Planned orbit"
    title = f"{printable(name)}: {kind.replace('_', ' ')}, β = {prediction.state.beta.m2_kg:.3g} m²/kg"
    left.set_title(title, loc="left", parse_math=False)
    date_axis(left, most_ticks=9)
    if right.axison:
        date_axis(right, most_ticks=6)
    with replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower(), dpi=130)


def _draw_history(axes: Axes, sets: Records, prediction: Prediction, lifetimes: Lifetimes) -> None:
    start_mjd = lifetimes.start_mjd
    first_mjd = start_mjd - _HISTORY_REACH * (fan_end_mjd(lifetimes) - start_mjd)
    past = MeanElements.from_sets(sets)
    past = past[
        (past.mjd >= first_mjd) & (past.mjd <= start_mjd) & ~np.isin(past.mjd, prediction.state.outlier_mjd)
    ]
    axes.plot(
        to_datetime64(past.mjd),
        past.altitude_km,
        ".",
        color="0.25",
        markersize=2,
        label="element sets",
        rasterized=True,
    )
    powered_mjd = prediction.state.powered_mjd
    for index, phase in enumerate(np.maximum(powered_mjd[powered_mjd.max(axis=1) > first_mjd], first_mjd)):
        axes.axvspan(*to_datetime64(phase), color=ORANGE, alpha=0.2, label=None if index else "powered")


def _draw_fan(axes: Axes, lifetimes: Lifetimes, end_altitude_km: float) -> None:
    mjd, (p05, p25, median, p75, p95) = fan(lifetimes)
    times = to_datetime64(mjd)
    axes.fill_between(times, p05, p95, color=BLUE, alpha=0.18, linewidth=0, label="5–95 %")
    axes.fill_between(times, p25, p75, color=BLUE, alpha=0.3, linewidth=0, label="25–75 %")
    axes.plot(times, median, color=BLUE, label="median")
    axes.set(
        xlabel="Date (UTC)", ylabel="Mean altitude (km)", ylim=(end_altitude_km, 1.05 * axes.get_ylim()[1])
    )


def _draw_dates(axes: Axes, lifetimes: Lifetimes) -> None:
    members = len(lifetimes.reentry_mjd)
    down = lifetimes.reentry_mjd[np.isfinite(lifetimes.reentry_mjd)]
    shown = down[(down >= lifetimes.quantile_mjd(0.005)) & (down <= lifetimes.quantile_mjd(0.99))]
    # On the left, since the axis puts the day or the year on the right.
    axes.set_xlabel("Re-entry (UTC)", loc="left")
    axes.set_ylabel("Share of members (%)")
    if len(shown) < 2 and len(down) < members:
        axes.set_axis_off()
        horizon = format_date(lifetimes.horizon_mjd)
        text = f"{members - len(down):,} of {members:,} members are\nstill in orbit on {horizon}"
        axes.text(0.5, 0.5, text, ha="center", va="center", transform=axes.transAxes)
        return
    if len(shown) > 1:
        counts, edges = np.histogram(shown, 30)
        axes.stairs(100 * counts / members, to_datetime64(edges), fill=True, color=BLUE, alpha=0.6)
    if np.isfinite(median_mjd := lifetimes.quantile_mjd(0.5)):
        axes.axvline(date2num(to_datetime64(median_mjd)), color=ORANGE)
        soon = median_mjd - lifetimes.start_mjd <= LAST_DAYS
        moment = format_time(median_mjd)[:16].replace("T", " ") if soon else format_date(median_mjd)
        axes.set_title(f"Median {moment}", loc="left")
    else:
        axes.set_title(f"{100 * (1 - len(down) / members):.0f} % outlive the horizon", loc="left")


def _mark_deadlines(fan_axes: Axes, date_axes: Axes, batch: Batch, lifetimes: Lifetimes) -> None:
    """The user's own limit is always drawn, and the usual ones where they fall near the fan."""
    last_mjd = fan_end_mjd(lifetimes)
    near_mjd = last_mjd + _DEADLINE_REACH * (last_mjd - lifetimes.start_mjd)
    marks = [] if batch.end_of_mission_mjd is None else [(batch.end_of_mission_mjd, "end of mission", ":")]
    limits = _USUAL_LIMITS_YEARS if batch.limit is None else (batch.limit.years,)
    for years, style in zip(limits, ("--", "-."), strict=False):
        mjd = batch.deadline_mjd(lifetimes, years)
        if batch.limit is not None or mjd <= near_mjd or (marks and years == limits[0]):
            marks.append((mjd, f"{years:g}-year deadline", style))
    for mjd, label, style in marks:
        day = date2num(to_datetime64(mjd))
        fan_axes.axvline(day, color="0.2", linestyle=style, linewidth=1, label=label)
        if date_axes.axison and date_axes.get_xlim()[0] < day < date_axes.get_xlim()[1]:
            date_axes.axvline(day, color="0.2", linestyle=style, linewidth=1)
