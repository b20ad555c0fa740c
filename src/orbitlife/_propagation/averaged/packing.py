"""Orbits in the compiled code's form, their columns by name, and why a compiled loop stopped."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._kernels import inner
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.oblateness import Number

FLYING = 0  # The time or the rows ran out.
FELL = 1  # The object came down.
NEEDS_COWELL = 2  # Averaging fails.
CHANGED_SHAPE = 3  # The other loop suits the orbit now.

ROUND_BELOW = 0.2  # The loop for eccentric orbits gives way at this eccentricity.
ECCENTRIC_ABOVE = 0.25  # It takes over at this one.

# Against Cowell's method, averaging holds until a revolution changes the drag by about this many e-folds.
_MOST_CHANGE_PER_ORBIT = 0.4
_CLEARANCE_M = 500.0

# The argument of latitude is counted from the node, so even an equatorial orbit is given one.
_LEAST_TILT_RAD = 1e-9


@inner
def averaging_fails(change_per_orbit: float, fall_per_orbit_m: float, above_stop_m: float) -> bool:
    """Return whether one revolution differs too much from the next, or the end may be two away."""
    return change_per_orbit > _MOST_CHANGE_PER_ORBIT or above_stop_m < 2 * fall_per_orbit_m + _CLEARANCE_M


class OrbitColumns(NamedTuple):
    """Views of one packed orbit, or of a track of them. Writing to a view changes the orbits."""

    mjd: Number
    sma_m: Number
    e_vector: Floats
    normal: Floats
    mean_latitude_argument_rad: Number

    @property
    def eccentricity(self) -> Number:
        return np.linalg.norm(self.e_vector, axis=-1)

    @property
    def altitude_km(self) -> Number:
        """The semi-major axis less the equatorial radius."""
        return (self.sma_m - EARTH_RADIUS_M) / 1e3

    @property
    def perigee_km(self) -> Number:
        return (self.sma_m * (1 - self.eccentricity) - EARTH_RADIUS_M) / 1e3


def orbit_columns(orbits: Floats) -> OrbitColumns:
    """Return the columns of packed orbits by name, without copying."""
    return OrbitColumns(orbits[..., 0], orbits[..., 1], orbits[..., 2:5], orbits[..., 5:8], orbits[..., 8])


def with_perigee(orbits: Floats, perigee_km: Number) -> Floats:
    """Return a copy of eccentric packed orbits with other perigees and the same axes."""
    moved = orbits.copy()
    orbit = orbit_columns(moved)
    eccentricity = 1 - (EARTH_RADIUS_M + 1e3 * perigee_km) / orbit.sma_m
    orbit.e_vector[...] *= (eccentricity / orbit.eccentricity)[..., None]
    return moved


def packed(elements: MeanElements) -> Floats:
    """Return a row for each orbit, with the columns of `OrbitColumns`."""
    each = elements[...]
    cos_node, sin_node = np.cos(each.raan_rad), np.sin(each.raan_rad)
    cos_i, sin_i = np.cos(each.inclination_rad), np.sin(each.inclination_rad)
    sin_i = np.where(np.abs(sin_i) < _LEAST_TILT_RAD, _LEAST_TILT_RAD, sin_i)
    along, across = (
        each.eccentricity * np.cos(each.arg_perigee_rad),
        each.eccentricity * np.sin(each.arg_perigee_rad),
    )
    e_vector = [
        along * cos_node - across * sin_node * cos_i,
        along * sin_node + across * cos_node * cos_i,
        across * sin_i,
    ]
    normal = [sin_node * sin_i, -cos_node * sin_i, cos_i]
    columns = [each.mjd, each.sma_m, *e_vector, *normal, each.arg_perigee_rad + each.mean_anomaly_rad]
    return np.stack(columns, axis=-1).astype(float)


def unpacked(orbits: Floats) -> MeanElements:
    """Return the mean elements of packed orbits."""
    mjd, sma_m, ex, ey, ez, hx, hy, hz, latitude_argument = np.moveaxis(orbits, -1, 0)
    raan, sin_i = np.arctan2(hx, -hy), np.hypot(hx, hy)
    along = ex * np.cos(raan) + ey * np.sin(raan)
    across = (ey * np.cos(raan) - ex * np.sin(raan)) * hz + ez * sin_i
    arg_perigee = np.arctan2(across, along)
    return MeanElements(
        mjd,
        sma_m,
        np.hypot(along, across),
        np.arctan2(sin_i, hz),
        raan,
        arg_perigee,
        latitude_argument - arg_perigee,
    )


def elements_along(track: Floats, mjd: Floats) -> MeanElements:
    """Return the mean elements at times within a track of packed orbits, whose times ascend.

    The steps before and after are each carried to the time under J2, and then blended.
    """
    steps = unpacked(track)
    place = np.interp(mjd, steps.mjd, np.arange(len(track)))
    before = np.minimum(place.astype(int), max(len(track) - 2, 0))
    share = place - before
    sma_m, perigee_km = np.interp(mjd, steps.mjd, steps.sma_m), np.interp(mjd, steps.mjd, steps.perigee_km)
    eccentricity = np.abs(1 - (EARTH_RADIUS_M + perigee_km * 1e3) / sma_m)
    early, late = (
        replace(
            side, sma_m=(side.sma_m + sma_m) / 2, eccentricity=(side.eccentricity + eccentricity) / 2
        ).coasted(mjd)
        for side in (steps[before], steps[np.minimum(before + 1, len(track) - 1)])
    )
    early, late = (replace(side, sma_m=sma_m, eccentricity=eccentricity) for side in (early, late))
    orbits = (1 - share[:, None]) * packed(early) + share[:, None] * packed(late)
    normal = orbit_columns(orbits).normal
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    blend = unpacked(orbits)

    # Counted from the blend's own node, which near i = 0 may lie far from either side's.
    def phase(side: MeanElements) -> Number:
        node_offset = np.angle(np.exp(1j * (side.raan_rad - blend.raan_rad))) * np.cos(blend.inclination_rad)
        return np.exp(1j * (side.arg_perigee_rad + side.mean_anomaly_rad + node_offset))

    latitude_argument = np.angle(phase(early)) + share * np.angle(phase(late) / phase(early))
    return replace(blend, mjd=mjd, mean_anomaly_rad=latitude_argument - blend.arg_perigee_rad)
