"""Orbits in the compiled code's form, and their columns by name."""

from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.oblateness import Number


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


def packed(elements: MeanElements) -> Floats:
    """Return a row for each orbit, with the columns of `OrbitColumns`."""
    each = elements[...]
    cos_node, sin_node = np.cos(each.raan_rad), np.sin(each.raan_rad)
    cos_i, sin_i = np.cos(each.inclination_rad), np.sin(each.inclination_rad)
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
