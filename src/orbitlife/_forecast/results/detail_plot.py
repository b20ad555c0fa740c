"""A second row for a forecast's picture: the last days' ground track, or an eccentric orbit's perigee."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec

from orbitlife._arrays import Records
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.results.ground_track import draw_ground_track
from orbitlife._forecast.results.rows import Prediction
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import to_datetime64

_BLUE = "#0072B2"
_MEMBERS_DRAWN = 25


def has_detail(prediction: Prediction) -> bool:
    start, lifetimes = prediction.subject.start, prediction.lifetimes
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
        past = past[recent & ~np.isin(past.mjd, prediction.subject.outlier_mjd)]
        perigees.plot(
            to_datetime64(past.mjd), past.perigee_km, ".", color="0.25", markersize=2, rasterized=True
        )
    _draw_perigees(perigees, lifetimes, last_mjd)
    _draw_odds(odds, lifetimes, last_mjd)
    for axes, most_ticks in ((perigees, 9), (odds, 6)):
        locator = AutoDateLocator(minticks=2, maxticks=most_ticks)
        axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))
        axes.spines[["top", "right"]].set_visible(False)


def _draw_perigees(axes: Axes, lifetimes: Lifetimes, last_mjd: float) -> None:
    """Draw single members, which show where they part as quantiles would not."""
    order = np.argsort(lifetimes.reentry_mjd)
    count = min(_MEMBERS_DRAWN, len(order))
    for member in order[((np.arange(count) + 0.5) * len(order) / count).astype(int)]:
        heights = lifetimes.tracks[member]
        shown = heights.mjd <= last_mjd
        axes.plot(
            to_datetime64(heights.mjd[shown]),
            heights.perigee_km[shown],
            color=_BLUE,
            alpha=0.35,
            linewidth=0.7,
        )
    axes.set(xlabel="Date (UTC)", ylabel="Perigee (km)", ylim=(lifetimes.end_altitude_km, None))
    axes.set_title(f"The perigees of {count} member(s){', which part ways' * lifetimes.split}", loc="left")


def _draw_odds(axes: Axes, lifetimes: Lifetimes, last_mjd: float) -> None:
    mjd = np.linspace(lifetimes.start_mjd, last_mjd, 400)
    axes.plot(to_datetime64(mjd), [100 * lifetimes.probability_down_by(each) for each in mjd], color=_BLUE)
    axes.set(xlabel="Date (UTC)", ylabel="Probability of being down (%)", ylim=(-1, 101))
