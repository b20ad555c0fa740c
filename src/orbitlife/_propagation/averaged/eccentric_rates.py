"""What the Sun, the Moon, sunlight and resonances with the gravity field do to a very eccentric orbit.

Nothing is expanded in the eccentricity. Vectors are in the orbit's own frame: x to the perigee, z along the
normal.
"""

import math

from orbitlife._constants import (
    ASTRONOMICAL_UNIT_M,
    EARTH_RADIUS_M,
    EARTH_ROTATION_RAD_S,
    GRAVITY_RADIUS_M,
    J2,
    MU_M3_S2,
    MU_MOON_M3_S2,
    MU_SUN_M3_S2,
    SECONDS_PER_DAY,
    SOLAR_PRESSURE_N_M2,
)
from orbitlife._kernels import inner
from orbitlife._propagation.bodies import greenwich_rad, tide_m_s2
from orbitlife._propagation.gravity import DEGREE, orders_m_s2
from orbitlife._propagation.vectors import Vector, dot, mix, norm, plus, scaled, turned

# Toward the perigee, 90° ahead of it, and along the normal, in the frame of date.
Frame = tuple[Vector, Vector, Vector]
# Per second: of the semi-major axis, of the eccentricity, of the frame about its three axes, and of the
# mean anomaly beyond what the frame's turn about the normal takes from it.
Rates = tuple[float, float, float, float, float, float]
NO_RATES = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)

# N nodes in eccentric anomaly average a tide exactly up to degree N − 2.
_TIDE_NODES = 8
_TIDE_NODES_IF_FAR = 16
_FAR_APOGEE_M = 70e6
_RESONANCE_NODES = 20
# Beyond this rate of its angle, the strongest resonance (2:1) moves the perigee by less than 300 m.
_WIDEST_RESONANCE_RAD_S = 0.2 / SECONDS_PER_DAY
_SHADOW_PROBES = 8
_SHADOW_HALVINGS = 7


@inner
def added(rates: Rates, weight: float, more: Rates) -> Rates:
    return (
        rates[0] + weight * more[0],
        rates[1] + weight * more[1],
        rates[2] + weight * more[2],
        rates[3] + weight * more[3],
        rates[4] + weight * more[4],
        rates[5] + weight * more[5],
    )


@inner
def in_frame(frame: Frame, vector: Vector) -> Vector:
    return dot(frame[0], vector), dot(frame[1], vector), dot(frame[2], vector)


@inner
def vector_rates(frame: Frame, e: float, sma_rate: float, e_rate: Vector, tilt: Vector) -> Rates:
    """Return `Rates` from those of the eccentricity vector and the normal in the frame of date."""
    spin = dot(e_rate, frame[1]) / e
    return sma_rate, dot(e_rate, frame[0]), -dot(tilt, frame[1]), dot(tilt, frame[0]), spin, 0.0


@inner
def tide_rates(sma_m: float, e: float, sun_m: Vector, moon_m: Vector) -> Rates:
    """Return the mean effect of the two bodies' whole pull, with both held still for a revolution."""
    nodes = _TIDE_NODES if sma_m * (1 + e) < _FAR_APOGEE_M else _TIDE_NODES_IF_FAR
    cos_step, sin_step = math.cos(2 * math.pi / nodes), math.sin(2 * math.pi / nodes)
    cosine, sine, eta = 1.0, 0.0, math.sqrt(1 - e * e)
    total = NO_RATES
    for _ in range(nodes):
        position = sma_m * (cosine - e), sma_m * eta * sine, 0.0
        force = plus(tide_m_s2(MU_SUN_M3_S2, sun_m, position), tide_m_s2(MU_MOON_M3_S2, moon_m, position))
        total = added(total, 1 / nodes, _gauss(sma_m, e, eta, cosine, sine, force))
        cosine, sine = cosine * cos_step - sine * sin_step, sine * cos_step + cosine * sin_step
    return 0.0, total[1], total[2], total[3], total[4], total[5]


@inner
def resonance_rates(mjd: float, sma_m: float, e: float, frame: Frame, mean_anomaly_rad: float) -> Rates:
    """Return the mean effect of the tesserals if the ground track nearly repeats, as a Molniya's does."""
    mean_motion = math.sqrt(MU_M3_S2 / sma_m**3)
    order = days = 0
    # If m revolutions take k days, the orders m and 2m resonate. The lowest such m is the strongest.
    for revolutions in range(DEGREE, 0, -1):
        turns = int(revolutions * EARTH_ROTATION_RAD_S / mean_motion + 0.5)
        if abs(revolutions * EARTH_ROTATION_RAD_S - turns * mean_motion) < _WIDEST_RESONANCE_RAD_S:
            order, days = revolutions, turns
    if order == 0:
        return NO_RATES
    at_perigee_rad = greenwich_rad(mjd) - days / order * mean_anomaly_rad

    # The nodes are even in an anomaly halfway between the eccentric and the true one: the field is strong
    # at the perigee, but the Earth does its turning at the apogee.
    eta = math.sqrt(1 - e * e)
    crowding = e / (1 + eta)
    width = math.sqrt(1 - crowding * crowding)
    cos_step, sin_step = math.cos(2 * math.pi / _RESONANCE_NODES), math.sin(2 * math.pi / _RESONANCE_NODES)
    cos_u, sin_u = 1.0, 0.0
    total = NO_RATES
    for _ in range(_RESONANCE_NODES):
        stretch = 1 / (1 + crowding * cos_u)
        cosine, sine = (cos_u + crowding) * stretch, width * sin_u * stretch
        angle = at_perigee_rad + days / order * (math.atan2(sine, cosine) - e * sine)
        earth = math.cos(angle), math.sin(angle)
        x, y, z = turned(
            mix(sma_m * (cosine - e), frame[0], sma_m * eta * sine, frame[1]), earth[0], -earth[1]
        )
        force = in_frame(frame, turned(orders_m_s2(x, y, z, order, order), earth[0], earth[1]))
        total = added(total, width * stretch / _RESONANCE_NODES, _gauss(sma_m, e, eta, cosine, sine, force))
        cos_u, sin_u = cos_u * cos_step - sin_u * sin_step, sin_u * cos_step + cos_u * sin_step
    return total


@inner
def j2_squared_rates(sma_m: float, e: float, frame: Frame) -> Rates:
    """Return the turn from Brouwer's long-period term in J2². `zonal_rates` has its effect on e."""
    x, y, c = frame[0][2], frame[1][2], frame[2][2]
    s2 = x * x + y * y + 1e-30
    size = (
        3 / 64 * (J2 * (GRAVITY_RADIUS_M / (sma_m * (1 - e * e))) ** 2) ** 2 * math.sqrt(MU_M3_S2 / sma_m**3)
    )
    cos_2w, sin_2w, shape = (y * y - x * x) / s2, 2 * x * y / s2, 1 - 15 * c * c
    node = size * e * e * c * (32 - 60 * c * c) * cos_2w
    nod = 2 * size * e * e * c * shape * sin_2w
    return 0.0, 0.0, node * x - nod * y, node * y + nod * x, size * (2 + 5 * e * e) * s2 * shape * cos_2w, 0.0


@inner
def sunlight_rates(sma_m: float, e: float, sun_m: Vector) -> Rates:
    """Return the effect of radiation pressure for C_R·A/m = 1 m²/kg: a whole turn, less the arc in shadow."""
    distance_m = norm(sun_m)
    sun = scaled(1 / distance_m, sun_m)
    fx, fy, fz = scaled(-SOLAR_PRESSURE_N_M2 * (ASTRONOMICAL_UNIT_M / distance_m) ** 2, sun)
    eta = math.sqrt(1 - e * e)
    momentum, per_period = math.sqrt(MU_M3_S2 * sma_m) * eta, math.sqrt(MU_M3_S2 / sma_m**3) / (2 * math.pi)
    # The lit share of the period, the mean of the lit positions, and terms that only the arc's ends leave.
    lit, mean_x, mean_y, work, ends_x, ends_y = 1.0, -1.5 * sma_m * e, 0.0, 0.0, 0.0, 0.0
    shaded, entry, leaving = _shadow(sma_m * eta * eta, e, sun)
    if shaded:
        swept = 0.0
        for sign, (cos_f, sin_f) in ((1.0, entry), (-1.0, leaving)):
            cosine, sine = (cos_f + e) / (1 + e * cos_f), eta * sin_f / (1 + e * cos_f)
            x, y = sma_m * (cosine - e), sma_m * eta * sine
            swept -= sign * math.atan2(sine, cosine)
            lit -= sign * e * sine / (2 * math.pi)
            mean_x += sign * sma_m * sine * (1 + e * e - e * cosine / 2) / (2 * math.pi)
            mean_y += sign * sma_m * eta * cosine * (e * cosine / 2 - 1) / (2 * math.pi)
            work += sign * (x * fx + y * fy)
            ends_x += sign * y * (x * fy - y * fx) / 2
            ends_y -= sign * x * (x * fy - y * fx) / 2
        share = swept / (2 * math.pi) % 1
        lit -= share
        mean_x += 1.5 * sma_m * e * share
    return (
        2 * sma_m * sma_m / MU_M3_S2 * work * per_period,
        (1.5 * fy * momentum * lit + ends_x * per_period) / MU_M3_S2,
        mean_x * fz / momentum,
        mean_y * fz / momentum,
        (-1.5 * fx * momentum * lit + ends_y * per_period) / (MU_M3_S2 * e),
        -2 * (mean_x * fx + mean_y * fy) * eta / momentum,
    )


@inner
def _gauss(sma_m: float, e: float, eta: float, cosine: float, sine: float, force: Vector) -> Rates:
    """Return Gauss's equations at an eccentric anomaly, times r/a to make a mean over it one over time."""
    fx, fy, fz = force
    speed, stay = math.sqrt(MU_M3_S2 / sma_m), 1 - e * cosine
    x, y, vx, vy = sma_m * (cosine - e), sma_m * eta * sine, -speed * sine, speed * eta * cosine
    momentum, torque = sma_m * speed * eta, x * fy - y * fx
    return (
        2 * sma_m * sma_m / MU_M3_S2 * (vx * fx + vy * fy),
        (fy * momentum * stay + vy * torque) / MU_M3_S2,
        x * fz * stay / momentum,
        y * fz * stay / momentum,
        -(fx * momentum * stay + vx * torque) / (MU_M3_S2 * e),
        -2 * (x * fx + y * fy) * stay / (sma_m * speed),
    )


@inner
def _shadow(p: float, e: float, sun: Vector) -> tuple[bool, tuple[float, float], tuple[float, float]]:
    """Return whether the orbit meets the shadow, and the cosine and sine of the true anomaly in and out."""
    share = max(math.hypot(sun[0], sun[1]), 1e-9)
    midnight = -sun[0] / share, -sun[1] / share
    deepest, least = 0.0, math.inf
    for probe in range(1, _SHADOW_PROBES):
        place = 2 * probe / _SHADOW_PROBES - 1
        clearance = _clearance(p, e, share, midnight, place)
        if clearance < least:
            deepest, least = place, clearance
    if least >= 0:
        return False, midnight, midnight
    return (
        True,
        _direction(midnight, _shadow_edge(p, e, share, midnight, deepest, -1.0)),
        _direction(midnight, _shadow_edge(p, e, share, midnight, deepest, 1.0)),
    )


@inner
def _shadow_edge(
    p: float, e: float, share: float, midnight: tuple[float, float], dark: float, lit: float
) -> float:
    for _ in range(_SHADOW_HALVINGS):
        middle = (dark + lit) / 2
        if _clearance(p, e, share, midnight, middle) < 0:
            dark = middle
        else:
            lit = middle
    below, above = _clearance(p, e, share, midnight, dark), _clearance(p, e, share, midnight, lit)
    return dark + (lit - dark) * below / (below - max(above, 0.0))


@inner
def _clearance(p: float, e: float, share: float, midnight: tuple[float, float], place: float) -> float:
    """Return a number that is negative in shadow. `place` is the tangent of half the angle from midnight."""
    along, across, scale = 1 - place * place, 2 * place, 1 + place * place
    closeness = EARTH_RADIUS_M / p * (scale + e * (along * midnight[0] - across * midnight[1]))
    return scale * scale - (share * along) ** 2 - closeness * closeness


@inner
def _direction(midnight: tuple[float, float], place: float) -> tuple[float, float]:
    along, across = (1 - place * place) / (1 + place * place), 2 * place / (1 + place * place)
    return along * midnight[0] - across * midnight[1], along * midnight[1] + across * midnight[0]
