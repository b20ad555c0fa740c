"""The flux of orbiting objects by the kinetic-gas model (Kessler 1981), and its sum along flights.

Nodes and perigees are taken to be spread evenly, so each object is a cloud in height and latitude.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M, MU_M3_S2, SECONDS_PER_DAY
from orbitlife._forecast.flights.lifetimes import Heights

_SHELL_KM = 50.0
HEIGHTS_KM = np.arange(150.0, 2001.0, _SHELL_KM)  # the shells' middles
INCLINATIONS_DEG = np.arange(0.0, 181.0)
_LATITUDE_EDGES_RAD = np.radians(np.arange(0.0, 91.0))
# Of the eccentric anomaly, between the perigee and the top shell.
_MOST_NODES = 16
_SWING_PER_NODE_KM = 15.0


class Profile(NamedTuple):
    """The flux in 1/m²/year through a circular orbit, by height. There is none outside the heights."""

    height_km: Floats
    flux: Floats


def orbit_means(profiles: Sequence[Profile], perigee_km: Floats, apogee_km: Floats) -> Floats:
    """Return each profile's mean over a revolution. An eccentric orbit is faster low down, and meets more."""
    radius_km, top_km = EARTH_RADIUS_M / 1e3, max(each.height_km[-1] for each in profiles)
    sma_km, swing_km = radius_km + (perigee_km + apogee_km) / 2, np.maximum(apogee_km - perigee_km, 1e-6) / 2
    top_rad = np.arccos(np.clip((sma_km - radius_km - top_km) / swing_km, -1, 1))
    nodes = int(np.clip(np.max(swing_km) / _SWING_PER_NODE_KM, 2, _MOST_NODES))
    total = np.zeros((len(profiles), *np.shape(sma_km)))
    for share in (np.arange(nodes) + 0.5) / nodes:
        near = 1 - swing_km / sma_km * np.cos(share * top_rad)
        # By Kepler's equation, the time near a point goes with r/a. Speeds add in quadrature.
        height_km, weight = sma_km * near - radius_km, near * np.sqrt((3 - near) / 2)
        total += weight * np.array([np.interp(height_km, *each, left=0.0, right=0.0) for each in profiles])
    return total * top_rad / np.pi / nodes


def latitude_shares(inclination_rad: Floats | float, edges_rad: Floats) -> Floats:
    """Return the share of a revolution between each two latitudes, along a last axis."""
    reach = np.maximum(np.abs(np.sin(inclination_rad)), 1e-9)[..., None]
    return np.diff(np.arcsin(np.clip(np.sin(edges_rad) / reach, -1, 1))) / np.pi


def flux_table(perigee_km: Floats, apogee_km: Floats, inclination_deg: Floats) -> Floats:
    """Return the flux of some objects in 1/m²/year, for each of `HEIGHTS_KM` and `INCLINATIONS_DEG`."""
    edges_km = np.append(HEIGHTS_KM - _SHELL_KM / 2, HEIGHTS_KM[-1] + _SHELL_KM / 2)
    mean_km, swing_km = (
        (perigee_km + apogee_km)[:, None] / 2,
        np.maximum(apogee_km - perigee_km, 1e-6)[:, None] / 2,
    )
    anomaly = np.arccos(np.clip((mean_km - edges_km) / swing_km, -1, 1))
    in_shell = np.diff(anomaly - swing_km / (mean_km + EARTH_RADIUS_M / 1e3) * np.sin(anomaly)) / np.pi
    objects = np.zeros((len(INCLINATIONS_DEG), len(HEIGHTS_KM)))
    np.add.at(objects, np.round(inclination_deg).astype(int), in_shell)
    radius_m = EARTH_RADIUS_M + 1e3 * HEIGHTS_KM[:, None]
    speed_m_year = np.sqrt(MU_M3_S2 / radius_m) * SECONDS_PER_DAY * DAYS_PER_YEAR
    return objects.T @ _encounter_factors() * speed_m_year / (4 * np.pi * radius_m**2 * 1e3 * _SHELL_KM)


def _encounter_factors() -> Floats:
    """Return, for two inclinations, the mean relative speed over the orbital one, times their crowding."""
    inclination_rad = np.radians(INCLINATIONS_DEG)
    # Both hemispheres together.
    shares = 2 * latitude_shares(inclination_rad, _LATITUDE_EDGES_RAD)
    middles_rad = (_LATITUDE_EDGES_RAD[1:] + _LATITUDE_EDGES_RAD[:-1]) / 2
    heading = np.arccos(np.clip(np.cos(inclination_rad)[:, None] / np.cos(middles_rad), -1, 1))
    # Each is as often northbound as southbound.
    speed = sum(np.abs(np.sin((heading[:, None] + sign * heading) / 2)) for sign in (1, -1))
    return np.einsum("il,jl,ijl,l->ij", shares, shares, speed, 1 / np.diff(np.sin(_LATITUDE_EDGES_RAD)))


def profile_at(table: Floats, inclination_deg: float) -> Profile:
    return Profile(HEIGHTS_KM, np.array([np.interp(inclination_deg, INCLINATIONS_DEG, row) for row in table]))


def fluence(tracks: Heights, profiles: Sequence[Profile]) -> Floats:
    """Return the impacts on 1 m² that have been met, by profile, member and point of the track."""
    flux = orbit_means(profiles, tracks.perigee_km, tracks.apogee_km)
    steps = (flux[..., 1:] + flux[..., :-1]) / 2 * np.diff(tracks.mjd) / DAYS_PER_YEAR
    return np.concatenate([0 * flux[..., :1], np.cumsum(steps, axis=-1)], axis=-1)
