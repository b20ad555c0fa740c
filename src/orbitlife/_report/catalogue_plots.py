"""Plots of the catalogue: coming re-entries, the density correction and the sphere check."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from orbitlife._arrays import Flags, Floats
from orbitlife._ballistic.calibration import Calibration
from orbitlife._environment.correction import DensityCorrection
from orbitlife._report.catalogue_results import SOON_DAYS, CatalogueResults
from orbitlife._report.panels import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    add_legend,
    new_axes,
    plain_log_ticks,
    shortened,
)
from orbitlife._time import to_datetime64

_NEXT_SHOWN = 15
_MAP_ROWS = 120
_NO_DATA = "#c4c8ce"
_CLOSE_UP_DAYS = 365
# Times the least uncertainty. Years with no data have five times that of monthly sets of the whole catalogue.
_WELL_MEASURED_FACTOR = 3.0
_VERDICT_MARKS = {"used": ("o", BLUE), "disagrees": ("X", VERMILION), "too_noisy": ("s", GREY)}


def reentries(catalogue: CatalogueResults) -> Iterator[Axes]:
    if not catalogue.coming:
        return
    x_label = f"days after {catalogue.as_of_day}"

    def days(time: str) -> float:
        return float(catalogue.days_until([time])[0])

    first = catalogue.coming[:_NEXT_SHOWN]
    axes = new_axes("The next to come down (forecast)", x_label, "", left_in=1.45, height_in=3.3)
    # One loose interval must not squeeze all the others, so it runs off the edge.
    last_days = 2 * days(first[-1].reentry) + 2
    axes.hlines(
        range(len(first)),
        [days(entry.reentry_p05) for entry in first],
        [days(entry.reentry_p95) if entry.reentry_p95 else last_days for entry in first],
        color=BLUE,
    )
    axes.plot([days(entry.reentry) for entry in first], range(len(first)), "o", color=BLUE)
    names = [shortened(entry.name, 18) or str(entry.norad_id) for entry in first]
    axes.set_yticks(range(len(first)), names, size=7.5)
    axes.set(xlim=(-0.05 * last_days, last_days), ylim=(len(first) - 0.5, -0.5))
    yield axes

    axes = new_axes("The year ahead (forecast)", x_label, "objects down, by median date", height_in=3.3)
    steps_days = [
        0,
        *catalogue.days_until([entry.reentry for entry in catalogue.coming]).clip(0, SOON_DAYS),
        SOON_DAYS,
    ]
    axes.step(steps_days, [*range(len(steps_days) - 1), len(catalogue.coming)], where="post", color=BLUE)
    axes.locator_params("y", integer=True)
    yield axes


def density_maps(catalogue: CatalogueResults) -> Iterator[Axes]:
    if not (measured := catalogue.measured).any():
        return
    correction = catalogue.calibration.correction
    ln_limit = max(float(np.quantile(np.abs(correction.ln_factor[1:, 1:][measured]), 0.99)), 0.05)
    colours = {"cmap": "RdBu_r", "vmin": -ln_limit, "vmax": ln_limit}
    bar = {
        "ticks": np.linspace(-ln_limit, ln_limit, 5),
        "format": lambda ln_ratio, _: f"{np.exp(ln_ratio):.2f}",
        "extend": "both",
    }
    mjd = _measured_mjd(catalogue.calibration)
    yield _map("True density over the model's", correction, measured, mjd, colours, bar)
    if np.ptp(mjd) > 2 * _CLOSE_UP_DAYS:
        latest_mjd = mjd[mjd >= mjd[-1] - _CLOSE_UP_DAYS]
        yield _map("The same in its last year", correction, measured, latest_mjd, colours, bar)
    uncertainty = replace(correction, ln_factor=100 * catalogue.calibration.correction_sd)
    yield _map("Its uncertainty (1σ, %)", uncertainty, measured, mjd, {"cmap": "cividis", "vmin": 0}, {})


def _measured_mjd(calibration: Calibration) -> Floats:
    """Return the knots from the first that is well measured. Stray sets can start a fit years sooner."""
    sd = calibration.correction_sd.mean(axis=1)
    first = int(np.argmax(sd <= _WELL_MEASURED_FACTOR * sd.min()))
    return calibration.correction.mjd[min(first, len(sd) - 2) :]


def sphere_check(catalogue: CatalogueResults) -> Iterator[Axes]:
    spheres = catalogue.calibration.spheres
    spheres = spheres[np.isin(spheres["verdict"], list(_VERDICT_MARKS))]
    if not len(spheres):
        return
    axes = new_axes(
        "Spheres against one another",
        "listed β / β from the decay",
        "",
        legend_rows=1,
        left_in=1.35,
        height_in=1.4 + 0.16 * len(spheres),
    )
    for verdict, (marker, colour) in _VERDICT_MARKS.items():
        if len(places := np.flatnonzero(spheres["verdict"] == verdict)):
            # Capped far outside the plot, where a sphere without a signal would overflow.
            ratio, spread = spheres["ratio"][places], np.exp(np.minimum(spheres["ratio_sd"][places], 20))
            axes.hlines(places, ratio / spread, ratio * spread, color=colour)
            axes.plot(ratio, places, marker, color=colour, ms=5, label=verdict.replace("_", " "))
    axes.axvline(1, color=INK, linewidth=0.8)
    names = [shortened(catalogue.sphere_name(key), 17) for key in spheres["norad_id"].tolist()]
    axes.set_yticks(range(len(spheres)), names, size=7.5)
    axes.set(xscale="log", ylim=(len(spheres) - 0.5, -0.5))
    axes.set_xlim(min(spheres["ratio"].min(), 1) / 1.4, max(spheres["ratio"].max(), 1) * 1.4)
    plain_log_ticks(axes.xaxis)
    add_legend(axes, 3)
    yield axes


def _map(
    title: str,
    field: DensityCorrection,
    measured: Flags,
    mjd: Floats,
    colours: dict[str, Any],
    bar: dict[str, Any],
) -> Axes:
    axes = new_axes(title, "date (UTC)", "altitude (km)", right_in=0.75, wide=True)
    bands = np.flatnonzero(measured.any(axis=0))
    low_km, high_km = field.altitude_km[[bands[0], bands[-1] + 1]]
    altitude_km = low_km + (high_km - low_km) * (np.arange(_MAP_ROWS) + 0.5) / _MAP_ROWS
    middle_mjd = (mjd[:-1] + mjd[1:]) / 2
    times = np.searchsorted(field.mjd[1:-1], middle_mjd)
    shown = measured[np.ix_(times, np.searchsorted(field.altitude_km[1:-1], altitude_km))].T
    axes.set_facecolor(_NO_DATA)
    first, last = dates.date2num(to_datetime64(mjd[[0, -1]]))
    image = axes.imshow(
        np.where(shown, field.at(middle_mjd[None, :], altitude_km[:, None]), np.nan),
        extent=(first, last, low_km, high_km),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        **colours,
    )
    axes.locator_params("y", nbins=10)
    locator = dates.AutoDateLocator(minticks=4, maxticks=12)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    axes.figure.colorbar(image, cax=axes.inset_axes((1.015, 0, 0.018, 1)), **bar)
    return axes
