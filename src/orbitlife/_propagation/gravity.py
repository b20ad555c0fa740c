"""The Earth's shape and turning, and its gravity field to degree and order 5."""

import math

import numpy as np

from orbitlife._constants import (
    EARTH_FLATTENING,
    EARTH_RADIUS_M,
    EARTH_ROTATION_RAD_S,
    GRAVITY_RADIUS_M,
    J2,
    J3,
    J4,
    J5,
    MU_M3_S2,
)
from orbitlife._kernels import inner
from orbitlife._propagation.vectors import Vector, norm

DEGREE = 5

# EIGEN-6S (Förste et al. 2011), fully normalised: (degree, order): (C, S).
_TESSERALS = {
    (2, 1): (-2.81659771626e-10, 1.44256587723e-09),
    (3, 1): (2.03048522658e-06, 2.48178876468e-07),
    (4, 1): (-5.36152223117e-07, -4.73569295710e-07),
    (5, 1): (-6.29246399471e-08, -9.43677945924e-08),
    (2, 2): (2.43935822272e-06, -1.40028526124e-06),
    (3, 2): (9.04796675728e-07, -6.18992634516e-07),
    (4, 2): (3.50500182755e-07, 6.62479087572e-07),
    (5, 2): (6.52079302812e-07, -3.23355501344e-07),
    (3, 3): (7.21281056630e-07, 1.41437794696e-06),
    (4, 3): (9.90857806715e-07, -2.00950982241e-07),
    (5, 3): (-4.51847197570e-07, -2.14959127265e-07),
    (4, 4): (-1.88492620218e-07, 3.08820169866e-07),
    (5, 4): (-2.95328018998e-07, 4.98093672657e-08),
    (5, 5): (1.74807033099e-07, -6.69372744682e-07),
}


def _unnormalised() -> np.ndarray:
    terms = np.zeros((DEGREE + 1, DEGREE + 1, 2))
    terms[:, 0, 0] = 1, 0, -J2, -J3, -J4, -J5
    for (n, m), pair in _TESSERALS.items():
        terms[n, m] = np.multiply(
            pair, math.sqrt(2 * (2 * n + 1) * math.factorial(n - m) / math.factorial(n + m))
        )
    return terms


COEFFICIENTS = _unnormalised()
_RECIPROCALS = 1 / np.arange(1.0, DEGREE + 2)


@inner
def gravity_m_s2(x: float, y: float, z: float) -> tuple[float, float, float]:
    """Return the acceleration of the whole field in the Earth-fixed frame."""
    return orders_m_s2(x, y, z, 0, 1)


@inner
def orders_m_s2(x: float, y: float, z: float, first: int, stride: int) -> tuple[float, float, float]:
    """Return the acceleration of every `stride`-th order from the `first`. Order 0 holds the central pull.

    This is Pines's form, which has no singularity at the poles.
    """
    inverse_r = 1 / math.sqrt(x * x + y * y + z * z)
    s, t, u = x * inverse_r, y * inverse_r, z * inverse_r
    ratio = GRAVITY_RADIUS_M * inverse_r
    ax = ay = az = outward = 0.0
    # Powers m and m − 1 of s + it, and the derived Legendre function of degree m times ratio^m.
    real, imaginary, lower_real, lower_imaginary, diagonal = 1.0, 0.0, 0.0, 0.0, 1.0
    wanted = first
    for m in range(DEGREE + 1):
        value, slope, last_value, last_slope = diagonal, 0.0, 0.0, 0.0
        last_degree = DEGREE if m == wanted else -1
        wanted += stride if m == wanted else 0
        for n in range(m, last_degree + 1):
            cosine, sine = COEFFICIENTS[n, m, 0], COEFFICIENTS[n, m, 1]
            term = cosine * real + sine * imaginary
            ax += m * value * (cosine * lower_real + sine * lower_imaginary)
            ay += m * value * (sine * lower_real - cosine * lower_imaginary)
            az += slope * term
            outward -= ((n + m + 1) * value + u * slope) * term
            near = (2 * n + 1) * _RECIPROCALS[n - m] * ratio
            far = (n + m) * _RECIPROCALS[n - m] * ratio * ratio
            slope, last_slope = near * (value + u * slope) - far * last_slope, slope
            value, last_value = near * u * value - far * last_value, value
        lower_real, lower_imaginary = real, imaginary
        real, imaginary = real * s - imaginary * t, real * t + imaginary * s
        diagonal *= (2 * m + 1) * ratio
    scale = MU_M3_S2 * inverse_r * inverse_r
    return scale * (ax + s * outward), scale * (ay + t * outward), scale * (az + u * outward)


@inner
def geodetic_altitude_m(radius_m: float, sin2_latitude: float) -> float:
    """Return the height above WGS 84, from the geocentric radius and latitude, to a metre in low orbit."""
    bend = 2 * EARTH_FLATTENING * (1 - sin2_latitude) * (EARTH_RADIUS_M / radius_m - 0.25)
    return radius_m - EARTH_RADIUS_M * (1 - EARTH_FLATTENING * sin2_latitude * (1 + bend))


@inner
def altitude_of_m(position_m: Vector) -> float:
    """Return the height above WGS 84 of a position in the frame of date."""
    radius = norm(position_m)
    return geodetic_altitude_m(radius, (position_m[2] / radius) ** 2)


@inner
def airspeed_m_s(position_m: Vector, velocity_m_s: Vector) -> Vector:
    """Return the velocity through the air, which turns with the Earth."""
    vx, vy, vz = velocity_m_s
    return vx + EARTH_ROTATION_RAD_S * position_m[1], vy - EARTH_ROTATION_RAD_S * position_m[0], vz
