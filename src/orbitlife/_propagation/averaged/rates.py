"""How drag, the higher zonals, the Sun, the Moon and sunlight change an orbit, averaged over one revolution.

An orbit is its semi-major axis, its eccentricity vector and its unit normal: no angle is ever undefined.
"""

import math

from orbitlife._arrays import Floats
from orbitlife._constants import (
    ASTRONOMICAL_UNIT_M,
    EARTH_FLATTENING,
    EARTH_RADIUS_M,
    EARTH_ROTATION_RAD_S,
    GRAVITY_RADIUS_M,
    J2,
    J3,
    J4,
    J5,
    MU_M3_S2,
    MU_MOON_M3_S2,
    MU_SUN_M3_S2,
    SOLAR_PRESSURE_N_M2,
)
from orbitlife._kernels import inner
from orbitlife._propagation.bodies import from_ecliptic
from orbitlife._propagation.density_table.axes import mean_sun, mean_sun_rad
from orbitlife._propagation.density_table.lookup import (
    DensityInputs,
    fill_pattern,
    ln_density,
    plane_factor,
    span_weather,
    weather_cell,
)
from orbitlife._propagation.gravity import geodetic_altitude_m
from orbitlife._propagation.oblateness import radius_shift_m
from orbitlife._propagation.vectors import (
    Vector,
    cross,
    dot,
    mix,
    norm,
    plus,
    scaled,
    turned,
    unit,
)
from orbitlife._time import J2000_MJD

_MOON_RAD_DAY = 0.22997150
_MOON_TILT = math.sin(math.radians(5.145))
MOON_TIDE_S2 = MU_MOON_M3_S2 / 384.4e6**3
_SUN_TIDE_S2 = MU_SUN_M3_S2 / ASTRONOMICAL_UNIT_M**3

# On an orbit that swings by more scale heights than this, only the perigee pass is sampled. Density is a
# bell curve in true anomaly there, and these nodes, this many of its widths apart, integrate it to 0.1 %.
_BRIEF_PASS_SCALE_HEIGHTS = 12.0
_PASS_NODES = 11
_PASS_SPACING = 1.3
# On a rounder orbit, nodes all round it: these, and more as the swing with J2's grows. Good to 0.1 % too.
_LEAST_NODE_PAIRS = 4.6
_J2_SWING_M = 5e3
# Nearly all the drag happens between so many scale heights below and above `drag_altitude_km`.
_PATTERN_BELOW = 0.4
_PATTERN_ABOVE = 2.5
_MOST_PATTERN_BLEND = 3.0


@inner
def rough_scale_height_m(perigee_altitude_m: float) -> float:
    """Return straight lines through NRLMSISE-00's scale heights, for choosing steps, nodes and heights."""
    return min(max(0.16 * (perigee_altitude_m - 70e3), 6e3), 30e3 + 0.05 * perigee_altitude_m)


@inner
def drag_altitude_km(sma_m: float, eccentricity: float, cos_i: float) -> float:
    """Return about where the drag happens: the geodetic altitude along the orbit, weighted by density."""
    swing_m = sma_m * eccentricity
    perigee_m = sma_m - swing_m - EARTH_RADIUS_M
    z = swing_m / rough_scale_height_m(perigee_m)
    # The divisor follows 1 / (1 − I₁(z)/I₀(z)).
    above_perigee_m = swing_m / (1 + 0.5 * z + 1.5 * z * z / (z + 3))
    return (perigee_m + above_perigee_m + 0.5 * EARTH_FLATTENING * EARTH_RADIUS_M * (1 - cos_i**2)) / 1e3


@inner
def plane_axes(e_vector: Vector, normal: Vector) -> tuple[Vector, Vector]:
    """Return the direction of the perigee, or any in the plane if there is none, and that 90° ahead."""
    spare = (0.0, 1e-12, 0.0) if abs(normal[0]) > 0.9 else (1e-12, 0.0, 0.0)
    ahead = unit(cross(normal, plus(e_vector, spare)))
    return cross(ahead, normal), ahead


@inner
def drag_rates(
    inputs: DensityInputs,
    start_mjd: float,
    end_mjd: float,
    sma_m: float,
    e_vector: Vector,
    normal: Vector,
    work: Floats,
) -> tuple[float, Vector, Vector, float]:
    """Return the three elements' rates per second for β = 1 m²/kg, and the lowest geodetic altitude in m.

    The trapezoid rule in true anomaly samples the air where the object really is: J2 moves it by kilometres.
    """
    e = norm(e_vector)
    eta = math.sqrt(1 - e * e)
    p = sma_m * eta * eta
    momentum = math.sqrt(MU_M3_S2 * p)
    perigee, ahead = plane_axes(e_vector, normal)
    s2 = 1 - normal[2] ** 2

    scale_m = rough_scale_height_m(sma_m * (1 - e) - EARTH_RADIUS_M)
    brief = sma_m * e > _BRIEF_PASS_SCALE_HEIGHTS * scale_m and e > 0.1
    centre_km = drag_altitude_km(sma_m, e, normal[2])
    if brief:
        centre_km += EARTH_FLATTENING * EARTH_RADIUS_M * (perigee[2] ** 2 - s2 / 2) / 1e3
    flux, mean_flux, heating, factor = span_weather(inputs, start_mjd, end_mjd, centre_km)
    weather = weather_cell(inputs, flux, mean_flux, heating)
    sun = mean_sun((start_mjd + end_mjd) / 2)
    factor *= plane_factor(inputs, sun, normal)
    # The pattern is nearly linear in altitude over the heights where the drag is.
    low_km = centre_km - min(10 + sma_m * e / 2e3, _PATTERN_BELOW * scale_m / 1e3)
    high_km = centre_km + min(10 + sma_m * e / 2e3, _PATTERN_ABOVE * scale_m / 1e3)
    fill_pattern(inputs, flux, mean_flux, heating, sun, low_km, work[0])
    fill_pattern(inputs, flux, mean_flux, heating, sun, high_km, work[1])

    if brief:
        nodes, step_rad = _PASS_NODES, _PASS_SPACING * math.sqrt(scale_m * (1 + e) ** 2 / (p * e))
        cos_f, sin_f = math.cos(nodes // 2 * step_rad), -math.sin(nodes // 2 * step_rad)
    else:
        nodes = 2 * int(_LEAST_NODE_PAIRS + math.sqrt(4 * (sma_m * e + _J2_SWING_M) / scale_m))
        step_rad, cos_f, sin_f = 2 * math.pi / nodes, 1.0, 0.0
    cos_step, sin_step = math.cos(step_rad), math.sin(step_rad)
    power = e_along = e_across = tilt_along = tilt_across = 0.0
    lowest_m = math.inf
    for _ in range(nodes):
        outward = mix(cos_f, perigee, sin_f, ahead)
        radius = p / (1 + e * cos_f)
        z2 = outward[2] ** 2
        altitude_m = geodetic_altitude_m(radius + radius_shift_m(p, eta, e * cos_f, s2, s2 - 2 * z2), z2)
        lowest_m = min(lowest_m, altitude_m)
        place = turned(outward, sun[0], -sun[1])
        blend = min((altitude_m / 1e3 - low_km) / (high_km - low_km), _MOST_PATTERN_BLEND)
        density = math.exp(ln_density(inputs, weather, altitude_m / 1e3, work[0], work[1], blend, place))

        radial, forward = MU_M3_S2 / momentum * e * sin_f, momentum / radius
        through = forward - EARTH_ROTATION_RAD_S * radius * normal[2]
        sideways = EARTH_ROTATION_RAD_S * radius * (cos_f * ahead[2] - sin_f * perigee[2])
        # r² turns a mean over true anomaly into one over time.
        drag = -0.5 * density * math.sqrt(radial**2 + through**2 + sideways**2) * radius * radius
        power += drag * (radial * radial + forward * through)
        e_out, e_forward = 2 * momentum * drag * through, -drag * radial * (momentum + radius * through)
        e_along += cos_f * e_out - sin_f * e_forward
        e_across += sin_f * e_out + cos_f * e_forward
        tilt_along += sin_f * radius * drag * sideways
        tilt_across -= cos_f * radius * drag * sideways
        cos_f, sin_f = cos_f * cos_step - sin_f * sin_step, sin_f * cos_step + cos_f * sin_step

    weight = factor * step_rad / (2 * math.pi * sma_m * sma_m * eta)
    sma_rate, e_rate = 2 * sma_m * sma_m / MU_M3_S2 * weight * power, weight * e_along / MU_M3_S2
    # Drag at the perigee leaves the true perigee in place, so the mean one must offset J2's changing shift.
    nudge = 1e-4 / max(abs(e_rate), abs(sma_rate / sma_m), 1e-99)
    shift_m = _perigee_shift_m(sma_m + nudge * sma_rate, e + nudge * e_rate, s2, perigee[2])
    shift_rate = (shift_m - _perigee_shift_m(sma_m, e, s2, perigee[2])) / nudge
    e_rate += shift_rate * e / (sma_m * e + scale_m)
    return (
        sma_rate,
        mix(e_rate, perigee, weight * e_across / MU_M3_S2, ahead),
        mix(weight * tilt_along / momentum, perigee, weight * tilt_across / momentum, ahead),
        lowest_m,
    )


@inner
def _perigee_shift_m(sma_m: float, e: float, s2: float, sin_latitude: float) -> float:
    return radius_shift_m(sma_m * (1 - e * e), math.sqrt(1 - e * e), e, s2, s2 - 2 * sin_latitude**2)


@inner
def zonal_rates(sma_m: float, e_vector: Vector, normal: Vector) -> tuple[Vector, Vector]:
    """Return the rates from J2² and J3 to J5 of the eccentricity vector and the normal."""
    e = norm(e_vector)
    p = sma_m * (1 - e * e)
    momentum = math.sqrt(MU_M3_S2 * p)
    perigee, ahead = plane_axes(e_vector, normal)
    # Harmonics above the eighth carry e³ or more.
    nodes = 8 if e < 0.02 else 12
    cos_step, sin_step = math.cos(2 * math.pi / nodes), math.sin(2 * math.pi / nodes)
    cos_f, sin_f = 1.0, 0.0
    e_along = e_across = tilt_along = tilt_across = 0.0
    for _ in range(nodes):
        radius = p / (1 + e * cos_f)
        z = cos_f * perigee[2] + sin_f * ahead[2]
        z2, ratio = z * z, GRAVITY_RADIUS_M / radius
        j3, j4, j5 = J3 * ratio**3, J4 * ratio**4, J5 * ratio**5
        # Accelerations times r²/μ.
        out = (
            j3 * z * (10 * z2 - 6)
            + j4 * 5 / 8 * (3 + z2 * (35 * z2 - 30))
            + j5 * 0.75 * z * (15 + z2 * (63 * z2 - 70))
        )
        north = -j3 * (7.5 * z2 - 1.5) - j4 * z * (17.5 * z2 - 7.5) - j5 * 15 / 8 * (1 + z2 * (21 * z2 - 14))
        forward = north * (cos_f * ahead[2] - sin_f * perigee[2])
        e_out = 2 * momentum * forward
        e_forward = -momentum * out - radius * MU_M3_S2 / momentum * e * sin_f * forward
        e_along += cos_f * e_out - sin_f * e_forward
        e_across += sin_f * e_out + cos_f * e_forward
        tilt_along += sin_f * radius * north * normal[2]
        tilt_across -= cos_f * radius * north * normal[2]
        cos_f, sin_f = cos_f * cos_step - sin_f * sin_step, sin_f * cos_step + cos_f * sin_step
    weight = 1 / (nodes * sma_m * sma_m * math.sqrt(1 - e * e))
    tilt = weight * MU_M3_S2 / momentum
    # Liu's (1974) term in J2², which moves an eccentric orbit's perigee by hundreds of metres.
    squared = 3 / 16 * J2**2 * (GRAVITY_RADIUS_M / p) ** 4 * math.sqrt(MU_M3_S2 / sma_m**3) * e * (1 - e * e)
    e_along -= squared * (15 * normal[2] ** 2 - 1) * perigee[2] * ahead[2] / weight
    return mix(weight * e_along, perigee, weight * e_across, ahead), mix(
        tilt * tilt_along, perigee, tilt * tilt_across, ahead
    )


@inner
def sun_direction(mjd: float) -> tuple[Vector, float]:
    """Return it in the frame of date, to 0.03°, and the distance in AU (Astronomical Almanac)."""
    anomaly = 6.24004 + 0.01720197 * (mjd - J2000_MJD)
    longitude = mean_sun_rad(mjd) + 0.033423 * math.sin(anomaly)
    return from_ecliptic(math.cos(longitude), math.sin(longitude), 0.0), 1 - 0.01671 * math.cos(anomaly)


@inner
def tidal_rates(
    mjd: float, days: float, sun: Vector, sma_m: float, e_vector: Vector, normal: Vector
) -> tuple[Vector, Vector]:
    """Return the rates from the two quadrupole tides. Over a long step the Moon blurs into a ring."""
    # The Moon's node, mean longitude and equation of centre, in radians (Meeus, chapter 47).
    node = 2.18244 - 9.24219e-4 * (mjd - J2000_MJD)
    across = -_MOON_TILT * math.cos(node)
    moon_pole = unit(from_ecliptic(_MOON_TILT * math.sin(node), across, 1.0))
    centre = 0.1098 * math.sin(2.35556 + 0.22802714 * (mjd - J2000_MJD))
    longitude = 3.81034 + _MOON_RAD_DAY * (mjd - J2000_MJD) + centre
    in_ecliptic = from_ecliptic(math.cos(longitude), math.sin(longitude), 0.0)
    moon = unit(mix(1.0, in_ecliptic, -dot(in_ecliptic, moon_pole), moon_pole))
    sharp = math.sin(_MOON_RAD_DAY * days) / (_MOON_RAD_DAY * days)
    eta2 = 1 - dot(e_vector, e_vector)
    scale = 1.5 * math.sqrt(sma_m**3 / MU_M3_S2)
    e_rate = tilt = (0.0, 0.0, 0.0)
    for axis, strength in (
        (sun, scale * _SUN_TIDE_S2),
        (moon, sharp * scale * MOON_TIDE_S2),
        (moon_pole, (sharp - 1) / 2 * scale * MOON_TIDE_S2),
    ):
        e_part, normal_part = 5 * dot(e_vector, axis), dot(normal, axis)
        e_turn, normal_turn = cross(e_vector, axis), cross(normal, axis)
        change = mix(1.0, mix(e_part, normal_turn, -normal_part, e_turn), -2.0, cross(normal, e_vector))
        e_rate = mix(1.0, e_rate, strength * math.sqrt(eta2), change)
        tilt = mix(
            1.0, tilt, strength / math.sqrt(eta2), mix(e_part, e_turn, -eta2 * normal_part, normal_turn)
        )
    return e_rate, tilt


@inner
def sunlight_rates(
    sun: Vector, sun_au: float, sma_m: float, e_vector: Vector, normal: Vector
) -> tuple[float, Vector]:
    """Return the rates of the semi-major axis and the eccentricity vector, for C_R·A/m = 1 m²/kg."""
    in_plane = mix(1.0, sun, -dot(sun, normal), normal)
    share = max(norm(in_plane), 1e-9)
    noon = scaled(1 / share, in_plane)
    dusk = cross(normal, noon)
    p = sma_m * (1 - dot(e_vector, e_vector))
    entry, entry_sunward_m = _shadow_edge(p, dot(e_vector, noon), dot(e_vector, dusk), share)
    leaving, leaving_sunward_m = _shadow_edge(p, dot(e_vector, noon), -dot(e_vector, dusk), share)
    push = SOLAR_PRESSURE_N_M2 * share / sun_au**2
    mean_motion = math.sqrt(MU_M3_S2 / sma_m**3)
    # Only the shadow keeps the work of one revolution from cancelling.
    sma_rate = push * (leaving_sunward_m - entry_sunward_m) / (math.pi * mean_motion * sma_m)
    lit = (entry + leaving) / 2
    e_rate = push * math.sqrt(p / MU_M3_S2) * (3 * lit - 0.5 * math.sin(2 * lit)) / (2 * math.pi)
    return (sma_rate if lit < math.pi - 1e-9 else 0.0), scaled(e_rate, dusk)


@inner
def _shadow_edge(p: float, e_noon: float, e_side: float, share: float) -> tuple[float, float]:
    """Return the angle from noon at which the orbit meets the shadow on one side, and how far sunward."""
    cosine, radius = -1.0, p / (1 - e_noon)
    for _ in range(4):
        cosine = max(-math.sqrt(max(1 - (EARTH_RADIUS_M / radius) ** 2, 0.0)) / share, -1.0)
        radius = p / (1 + e_noon * cosine + e_side * math.sqrt(1 - cosine * cosine))
    return math.acos(cosine), radius * cosine
