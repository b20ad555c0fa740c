"""The map of where an object in its last days may come down."""

import numpy as np
from matplotlib.axes import Axes

from orbitlife._arrays import Floats
from orbitlife._forecast.flights.last_days import Corridor
from orbitlife._locations import resource
from orbitlife._time import format_time

_BLUE, _ORANGE = "#0072B2", "#D55E00"
# Beyond a day, the revolutions fill the band, and thinner lines keep the coasts legible.
_CROWDED_HOURS = 24.0


def draw_ground_track(axes: Axes, corridor: Corridor, median_mjd: float) -> None:
    """Draw the coasts, the band of latitudes at risk, the track through the window and the members' ends."""
    track, ends, limit_deg = corridor.track, corridor.ends, corridor.latitude_limit_deg
    hours = 24 * (track.mjd[-1] - track.mjd[0])
    axes.axhspan(
        -limit_deg, limit_deg, color=_ORANGE, alpha=0.12, linewidth=0, label=f"at risk: ±{limit_deg:.1f}°"
    )
    for line in resource("coastlines.txt").read_text("ascii").splitlines():
        longitude_deg, latitude_deg = np.array(line.split(), float).reshape(-1, 2).T / 10
        axes.plot(*_broken_at_the_edge(longitude_deg, latitude_deg), color="0.45", linewidth=0.5)
    axes.plot(
        *_broken_at_the_edge(track.longitude_deg, track.latitude_deg),
        color=_BLUE,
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
    axes.plot(ends.longitude_deg[middle], ends.latitude_deg[middle], "o", color=_ORANGE, label="median")
    first, last = (format_time(mjd)[:16].replace("T", " ") for mjd in track.mjd[[0, -1]])
    axes.set_title(f"90 % window: {first} to {last} UTC, {hours:.1f} hours", loc="left")
    axes.set(xlim=(-180, 180), ylim=(-90, 90), xticks=range(-180, 181, 60), yticks=range(-90, 91, 30))
    axes.set(xlabel="Longitude (°)", ylabel="Latitude (°)", aspect="equal")
    axes.legend(loc="lower center", ncols=4, fontsize="x-small", edgecolor="none", framealpha=0.8)


def _broken_at_the_edge(longitude_deg: Floats, latitude_deg: Floats) -> tuple[Floats, Floats]:
    crossings = np.flatnonzero(np.abs(np.diff(longitude_deg)) > 180) + 1
    return np.insert(longitude_deg, crossings, np.nan), np.insert(latitude_deg, crossings, np.nan)
