"""The Sun, the Moon and the Earth's own turning, from series short enough for compiled loops.

The terms are the largest in Meeus, Astronomical Algorithms, chapters 22, 25 and 47. The Moon is good to
0.1° and 0.05 % of its distance, and the Sun to 0.02°.
"""

import math

from orbitlife._constants import ASTRONOMICAL_UNIT_M, DAYS_PER_YEAR, SECONDS_PER_DAY, TT_MINUS_UTC_DAYS
from orbitlife._kernels import inner
from orbitlife._propagation.density_table.axes import mean_sun_rad
from orbitlife._propagation.vectors import Vector
from orbitlife._time import J2000_MJD

_DEGREE = math.pi / 180
_ARCSECOND_A_YEAR = _DEGREE / 3600 / (DAYS_PER_YEAR * SECONDS_PER_DAY)
_COS_OBLIQUITY = math.cos(23.439 * _DEGREE)  # At J2000.
_SIN_OBLIQUITY = math.sin(23.439 * _DEGREE)


@inner
def sun_and_moon_m(mjd: float) -> tuple[Vector, Vector]:
    """Return their geocentric positions in the frame of date."""
    days = mjd + TT_MINUS_UTC_DAYS - J2000_MJD
    # Each angle is a point on the unit circle, so that sums of angles are products.
    elongation = _phase(297.8501921 + 12.19074912 * days)
    solar = _phase(357.5291092 + 0.98560028 * days)
    lunar = _phase(134.9633964 + 13.06499295 * days)
    nodal = _phase(93.2720950 + 13.22935024 * days)
    variation = elongation * elongation
    evection = variation * lunar.conjugate()

    longitude_deg, distance_km = 218.3164477 + 13.17639648 * days, 385000.56
    for term, degrees, km in (
        (lunar, 6.288774, -20905.355),
        (evection, 1.274027, -3699.111),
        (variation, 0.658314, -2955.968),
        (lunar * lunar, 0.213618, -569.925),
        (solar, -0.185116, 48.888),
        (nodal * nodal, -0.114332, -3.149),
        (evection * lunar.conjugate(), 0.058793, 246.158),
        (evection * solar.conjugate(), 0.057066, -152.138),
        (variation * lunar, 0.053322, -170.733),
        (variation * solar.conjugate(), 0.045758, -204.586),
        (solar * lunar.conjugate(), -0.040923, -129.620),
        (elongation, -0.034720, 108.743),
        (solar * lunar, -0.030383, 104.755),
    ):
        longitude_deg += degrees * term.imag
        distance_km += km * term.real
    latitude_deg = (
        (5.128122 + 0.280602 * lunar + 0.055413 * evection + 0.032573 * variation) * nodal
        + (0.277693 * lunar + 0.173237 * variation + 0.046271 * evection) * nodal.conjugate()
    ).imag

    sun_deg = mean_sun_rad(mjd) / _DEGREE + 1.9146 * solar.imag + 0.02 * (solar * solar).imag
    sun_au = 1.00014 - 0.01671 * solar.real - 0.00014 * (solar * solar).real
    return (
        _position_m(_phase(sun_deg), 1 + 0j, sun_au * ASTRONOMICAL_UNIT_M),
        _position_m(_phase(longitude_deg), _phase(latitude_deg), distance_km * 1e3),
    )


@inner
def frame_drift_rad_s(mjd: float) -> Vector:
    """Return the rotation that a fixed direction seems to have in the frame of date.

    It is precession and the 18.6-year nutation. In five years it tilts an orbit by 0.03°, which a Molniya
    orbit's perigee feels by kilometres.
    """
    node = _phase(125.04452 - 0.05295376 * (mjd - J2000_MJD))
    return (
        3.11 * node.imag * _ARCSECOND_A_YEAR,
        -(20.04 + 2.31 * node.real) * _ARCSECOND_A_YEAR,
        46.12 * _ARCSECOND_A_YEAR,
    )


@inner
def greenwich_rad(mjd: float) -> float:
    """Return the mean sidereal angle, with UTC for UT1."""
    return (280.46061837 + 360.98564736629 * (mjd - J2000_MJD)) % 360 * _DEGREE


@inner
def tide_m_s2(mu_m3_s2: float, body_m: Vector, position_m: Vector) -> Vector:
    """Return a body's pull at a position, less its pull on the Earth."""
    dx, dy, dz = body_m[0] - position_m[0], body_m[1] - position_m[1], body_m[2] - position_m[2]
    near, far = dx * dx + dy * dy + dz * dz, body_m[0] ** 2 + body_m[1] ** 2 + body_m[2] ** 2
    here, there = mu_m3_s2 / (near * math.sqrt(near)), mu_m3_s2 / (far * math.sqrt(far))
    return here * dx - there * body_m[0], here * dy - there * body_m[1], here * dz - there * body_m[2]


@inner
def _phase(degrees: float) -> complex:
    return complex(math.cos(degrees * _DEGREE), math.sin(degrees * _DEGREE))


@inner
def _position_m(longitude: complex, latitude: complex, distance_m: float) -> Vector:
    in_plane_m = distance_m * latitude.real
    return from_ecliptic(in_plane_m * longitude.real, in_plane_m * longitude.imag, distance_m * latitude.imag)


@inner
def from_ecliptic(x: float, y: float, z: float) -> Vector:
    return x, _COS_OBLIQUITY * y - _SIN_OBLIQUITY * z, _SIN_OBLIQUITY * y + _COS_OBLIQUITY * z
