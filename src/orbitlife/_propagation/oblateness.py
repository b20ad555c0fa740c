"""Brouwer's theory of J2, in forms with no singularity at e = 0 or at any inclination.

The short-period terms are those in polar-nodal variables (Lara 2015, Math. Probl. Eng. 753912).
"""

from typing import Any

from orbitlife._constants import GRAVITY_RADIUS_M, J2, MU_M3_S2
from orbitlife._kernels import inner

# A float in a kernel, an array in Python.
Number = Any


@inner
def secular_rates_rad_s(sma_m: Number, eccentricity: Number, cos_i: Number) -> tuple[Number, Number, Number]:
    """Return how fast the node, the perigee and the mean anomaly advance. The first two include J2²."""
    eta_squared = 1 - eccentricity**2
    eta, mean_motion = eta_squared**0.5, (MU_M3_S2 / sma_m**3) ** 0.5
    small = J2 * (GRAVITY_RADIUS_M / (sma_m * eta_squared)) ** 2
    c2 = cos_i**2
    node_squared = -5 + eta * (12 + 9 * eta) - c2 * (35 + eta * (36 + 5 * eta))
    perigee_squared = (
        -35
        + eta * (24 + 25 * eta)
        + c2 * (90 - eta * (192 + 126 * eta) + c2 * (385 + eta * (360 + 45 * eta)))
    )
    node = 1.5 * small * cos_i * (small * node_squared / 16 - 1)
    perigee = 0.75 * small * (5 * c2 - 1 + small * perigee_squared / 32)
    anomaly = 1 + 0.75 * small * eta * (3 * c2 - 1)
    return mean_motion * node, mean_motion * perigee, mean_motion * anomaly


@inner
def radius_shift_m(
    semilatus_m: Number, eta: Number, e_cos_f: Number, s2: Number, s2_cos_2u: Number
) -> Number:
    """Return the osculating less the mean radius. `s2` is sin²i, u the argument of latitude, η² = 1 − e²."""
    mean_part = (2 - 3 * s2) * (e_cos_f / (1 + eta) + 2 * eta / (1 + e_cos_f) + 1)
    return -J2 * GRAVITY_RADIUS_M**2 / (4 * semilatus_m) * (mean_part - s2_cos_2u)


@inner
def energy_m2_s2(x: Number, y: Number, z: Number, vx: Number, vy: Number, vz: Number) -> Number:
    """Return the energy that is conserved when J2 is the only perturbation."""
    r2 = x * x + y * y + z * z
    oblate = J2 * GRAVITY_RADIUS_M**2 / r2 * (1.5 * z * z / r2 - 0.5)
    return (vx * vx + vy * vy + vz * vz) / 2 - MU_M3_S2 / r2**0.5 * (1 - oblate)


def mean_energy_m2_s2(sma_m: Number, eccentricity: Number, sin_i: Number) -> Number:
    oblate = J2 * (GRAVITY_RADIUS_M / sma_m) ** 2 * (0.75 * sin_i**2 - 0.5) / (1 - eccentricity**2) ** 1.5
    return MU_M3_S2 / sma_m * (oblate - 0.5)


def mean_sma_m(energy: Number, eccentricity: Number, sin_i: Number) -> Number:
    """Return the inverse of `mean_energy_m2_s2`. From the energy it is good to metres, unlike the series."""
    sma_m = -MU_M3_S2 / (2 * energy)
    for _ in range(3):
        sma_m = sma_m * mean_energy_m2_s2(sma_m, eccentricity, sin_i) / energy
    return sma_m
