"""Polar-nodal variables, in which theories of J2 state their short-period terms."""

import numpy as np

from orbitlife._arrays import Floats


def polar_nodal(state_m: Floats) -> Floats:
    """Return rows of radius, argument of latitude, node, radial speed, angular momentum and inclination."""
    x, y, z, vx, vy, vz = np.moveaxis(state_m, -1, 0)
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    radius = np.sqrt(x * x + y * y + z * z)
    raan, inclination = np.arctan2(hx, -hy), np.arctan2(np.hypot(hx, hy), hz)
    along_node = x * np.cos(raan) + y * np.sin(raan)
    across_node = (y * np.cos(raan) - x * np.sin(raan)) * np.cos(inclination) + z * np.sin(inclination)
    radial_speed, momentum = (x * vx + y * vy + z * vz) / radius, np.sqrt(hx * hx + hy * hy + hz * hz)
    return np.array([radius, np.arctan2(across_node, along_node), raan, radial_speed, momentum, inclination])


def cartesian(variables: Floats) -> Floats:
    """Return the states (..., 6) of `polar_nodal` variables."""
    radius, _, _, radial_speed, momentum, _ = variables
    angles = variables[[1, 2, 5]]
    (cos_u, cos_node, cos_i), (sin_u, sin_node, sin_i) = np.cos(angles), np.sin(angles)
    node = np.array([cos_node, sin_node, np.zeros_like(cos_node)])
    apex = np.array([-sin_node * cos_i, cos_node * cos_i, sin_i])
    outward, forward = node * cos_u + apex * sin_u, apex * cos_u - node * sin_u
    velocity = radial_speed * outward + momentum / radius * forward
    return np.moveaxis(np.concatenate([radius * outward, velocity]), 0, -1)
