"""When and where an object that has only days left may come down."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._environment.frames import geodetic
from orbitlife._propagation.averaged.packing import elements_along, orbit_columns, unpacked

LAST_DAYS = 7.0  # a forecast is in its last days if half the members are down within this
LONGEST_WINDOW_DAYS = 21.0  # and 95 % within this
_TRACK_SPACING_DAYS = 30 / 86400


class Places(NamedTuple):
    """Points on the ground, with longitudes from −180° to 180°."""

    mjd: Floats
    longitude_deg: Floats
    latitude_deg: Floats


@dataclass(frozen=True)
class Corridor:
    """The ground track from the 5 % time to the 95 % time, and the place at which each member's flight ends.

    Nothing poleward of `latitude_limit_deg` is overflown.
    """

    track: Places
    ends: Places
    latitude_limit_deg: float


def latitude_limit_deg(inclination_rad: float) -> float:
    """Return the highest geodetic latitude under an orbit."""
    highest = np.array([abs(np.cos(inclination_rad)), 0.0, np.sin(inclination_rad)])
    return float(geodetic(np.zeros(()), 6.5e6 * highest)[1])


def corridor(flights: list[Floats], first_mjd: float, last_mjd: float) -> Corridor:
    """Return the corridor of the members' packed tracks, each of which ends in a re-entry.

    The track is that of the member which stays up just through the window.
    """
    finals = np.array([flight[-1] for flight in flights])
    ends_mjd = orbit_columns(finals).mjd
    lasting = flights[np.argmin(np.where(ends_mjd >= min(last_mjd, ends_mjd.max()), ends_mjd, np.inf))]
    mjd = np.linspace(first_mjd, last_mjd, int((last_mjd - first_mjd) / _TRACK_SPACING_DAYS) + 2)
    return Corridor(
        _places(mjd, elements_along(lasting, mjd).to_state()),
        _places(ends_mjd, unpacked(finals).to_state()),
        latitude_limit_deg(unpacked(lasting[0]).inclination_rad),
    )


def window_note(first_mjd: float, median_mjd: float, last_mjd: float, inclination_rad: float) -> str:
    """Return the 90 % window in hours, and the latitudes at risk."""
    early_hours, late_hours = 24 * (median_mjd - first_mjd), 24 * (last_mjd - median_mjd)
    return (
        f"the 90 % window runs from {early_hours:.1f} hours before the median to {late_hours:.1f} hours "
        f"after, within {latitude_limit_deg(inclination_rad):.1f}° of the equator"
    )


def _places(mjd: Floats, state_m: Floats) -> Places:
    longitude_deg, latitude_deg, _ = geodetic(mjd, state_m[:, :3])
    return Places(mjd, (longitude_deg + 180) % 360 - 180, latitude_deg)
