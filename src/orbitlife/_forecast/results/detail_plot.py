"""A second row for a forecast's picture: the last days' ground track, or an eccentric orbit's perigee."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from orbitlife._arrays import Floats, Records
from orbitlife._forecast.flights.last_days import Corridor
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.results.rows import Prediction
from orbitlife._locations import resource
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_time, to_datetime64

_MEMBERS_DRAWN = 25

BLUE = "#0072B2"  # of Okabe and Ito's palette
ORANGE = "#D55E00"
# Beyond a day, the revolutions fill the band, and thinner lines keep the coasts legible.
_CROWDED_HOURS = 24.0


def has_detail(prediction: Prediction) -> bool:
    start, lifetimes = prediction.state.start, prediction.lifetimes
    if start is None or lifetimes is None:
        return False
    return lifetimes.corridor is not None or bool(start.eccentricity > ECCENTRIC_ABOVE)


def draw_detail(
    figure: Figure, left: SubplotSpec, right: SubplotSpec, prediction: Prediction, sets: Records | None
) -> None:
    """Fill two neighbouring cells of a grid, for a prediction that `has_detail`."""
    lifetimes = prediction.lifetimes
    assert lifetimes is not None
    if lifetimes.corridor is not None:
        both = figure.add_subplot(SubplotSpec(left.get_gridspec(), left.num1, right.num1))
        draw_ground_track(both, lifetimes.corridor, lifetimes.quantile_mjd(0.5))
        return
    last_mjd = min(lifetimes.quantile_mjd(0.97), lifetimes.horizon_mjd)
    perigees, odds = figure.add_subplot(left), figure.add_subplot(right)
    if sets is not None:
        past = MeanElements.from_sets(sets)
        recent = (past.mjd <= lifetimes.start_mjd) & (past.mjd > 2 * lifetimes.start_mjd - last_mjd)
        past = past[recent & ~np.isin(past.mjd, prediction.state.outlier_mjd)]
        perigees.plot(
            to_datetime64(past.mjd), past.perigee_km, ".", color="0.25", markersize=2, rasterized=True
        )
    _draw_perigees(perigees, lifetimes, last_mjd)
    _draw_odds(odds, lifetimes, last_mjd)
    date_axis(perigees, most_ticks=9)
    date_axis(odds, most_ticks=6)


def date_axis(axes: Axes, *, most_ticks: int) -> None:
    locator = AutoDateLocator(minticks=2, maxticks=most_ticks)
    axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
    axes.spines[["top", "right"]].set_visible(False)


def _draw_perigees(axes: Axes, lifetimes: Lifetimes, last_mjd: float) -> None:
    """Draw single members, which show where they part as quantiles would not."""
    assert lifetimes.tracks is not None
    order = np.argsort(lifetimes.reentry_mjd[: len(lifetimes.tracks.mjd)])
    count = min(_MEMBERS_DRAWN, len(order))
    for member in order[((np.arange(count) + 0.5) * len(order) / count).astype(int)]:
        mjd, _, perigee_km = (column[member] for column in lifetimes.tracks)
        shown = mjd <= last_mjd
        axes.plot(to_datetime64(mjd[shown]), perigee_km[shown], color=BLUE, alpha=0.35, linewidth=0.7)
    axes.set(xlabel="Date (UTC)", ylabel="Perigee (km)")
    axes.set_title(
        f"The perigees of {count} member(s){', which part ways' if lifetimes.split else ''}", loc="left"
    )


def _draw_odds(axes: Axes, lifetimes: Lifetimes, last_mjd: float) -> None:
    mjd = np.linspace(lifetimes.start_mjd, last_mjd, 400)
    axes.plot(to_datetime64(mjd), [100 * lifetimes.probability_down_by(each) for each in mjd], color=BLUE)
    axes.set(xlabel="Date (UTC)", ylabel="Probability of being down (%)", ylim=(-1, 101))


def draw_ground_track(axes: Axes, corridor: Corridor, median_mjd: float) -> None:
    """Draw the coasts, the band of latitudes at risk, the track through the window and the members' ends."""
    track, ends, limit_deg = corridor.track, corridor.ends, corridor.latitude_limit_deg
    hours = 24 * (track.mjd[-1] - track.mjd[0])
    axes.axhspan(
        -limit_deg, limit_deg, color=ORANGE, alpha=0.12, linewidth=0, label=f"at risk: ±{limit_deg:.1f}°"
    )
    for line in resource("coastlines.txt").read_text("ascii").splitlines():
        longitude_deg, latitude_deg = np.array(line.split(), float).reshape(-1, 2).T / 10
        axes.plot(*_broken_at_the_edge(longitude_deg, latitude_deg), color="0.45", linewidth=0.5)
    axes.plot(
        *_broken_at_the_edge(track.longitude_deg, track.latitude_deg),
        color=BLUE,
        linewidth=0.4 if hours > _CROWDED_HOURS else 1.0,
        label="ground track",
    )
    within = (ends.mjd >= track.mjd[0]) & (ends.mjd <= track.mjd[-1])
    axes.plot(
        ends.longitude_deg[within],
        ends.latitude_deg[within],
        ".",
        color="0.15",
        markersize=2,
        label="members' ends",
    )
    middle = np.argmin(np.abs(ends.mjd - median_mjd))
    axes.plot(ends.longitude_deg[middle], ends.latitude_deg[middle], "o", color=ORANGE, label="median")
    first, last = (format_time(mjd)[:16].replace("T", " ") for mjd in track.mjd[[0, -1]])
    axes.set_title(f"90 % window: {first} to {last} UTC, {hours:.1f} hours", loc="left")
    axes.set(xlim=(-180, 180), ylim=(-90, 90), xticks=range(-180, 181, 60), yticks=range(-90, 91, 30))
    axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)", aspect="equal")
    axes.legend(loc="lower center", ncols=4, fontsize="x-small", edgecolor="none", framealpha=0.8)


def _broken_at_the_edge(longitude_deg: Floats, latitude_deg: Floats) -> tuple[Floats, Floats]:
    crossings = np.flatnonzero(np.abs(np.diff(longitude_deg)) > 180) + 1
    return np.insert(longitude_deg, crossings, np.nan), np.insert(latitude_deg, crossings, np.nan)
