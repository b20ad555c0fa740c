"""SGP4, used only near a set's epoch, and the polar-nodal variables of its short-period terms."""

from collections.abc import Iterator

import numpy as np
from sgp4.api import WGS72, Satrec

from orbitlife._arrays import Floats, Records
from orbitlife._constants import GRAVITY_RADIUS_M, J2, MU_M3_S2, RAD_S_PER_REV_DAY
from orbitlife._time import MJD_ZERO_JD, to_mjd

_SGP4_EPOCH_MJD = 33281.0
_RAD_MIN_PER_REV_DAY = RAD_S_PER_REV_DAY * 60
# Close to re-entry SGP4 can return a wild orbit and no error.
_MAX_AXIS_DRIFT = 0.015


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


def satellite_record(element_set: np.void) -> Satrec:
    return next(_satellite_records(np.atleast_1d(np.asarray(element_set))))


def _satellite_records(sets: Records) -> Iterator[Satrec]:
    columns = [
        to_mjd(sets["epoch"]) - _SGP4_EPOCH_MJD,
        sets["bstar_per_earth_radius"],
        np.zeros(len(sets)),
        np.zeros(len(sets)),
        sets["eccentricity"],
        *(np.radians(sets[f"{angle}_deg"]) for angle in ("arg_perigee", "inclination", "mean_anomaly")),
        sets["mean_motion_rev_day"] * _RAD_MIN_PER_REV_DAY,
        np.radians(sets["raan_deg"]),
    ]
    for row in np.column_stack(columns).tolist():
        record = Satrec()
        # sgp4 refuses ids above 339999, and has no use for one.
        record.sgp4init(WGS72, "i", 0, *row)
        yield record


def sgp4_long_period_orbits(sets: Records) -> Floats:
    """Return `polar_nodal` variables at the sets' epochs, less SGP4's short-period terms; NaN where it fails.

    What is left holds the long-period terms of J3, the Sun and the Moon.
    """
    flown = [record.sgp4_tsince(0.0) for record in _satellite_records(sets)]
    states_km = [
        (*position, *velocity) if error == 0 else (np.nan,) * 6 for error, position, velocity in flown
    ]
    osculating = mean = polar_nodal(np.array(states_km) * 1e3)
    for _ in range(3):
        mean = osculating - _sgp4_short_periods(mean)
    return mean


def _sgp4_short_periods(variables: Floats) -> Floats:
    """Return the terms of Spacetrack Report 3, which are cut short in the eccentricity."""
    radius, latitude_argument, _, radial_speed, momentum, inclination = variables
    p = momentum**2 / MU_M3_S2
    eta = np.sqrt(1 - (p / radius - 1) ** 2 - (p * radial_speed / momentum) ** 2)
    small, mean_motion = J2 / 2 * (GRAVITY_RADIUS_M / p) ** 2, np.sqrt(MU_M3_S2 / p**3) * eta**3
    sin_i, cos_i = np.sin(inclination), np.cos(inclination)
    sin_2u, cos_2u = np.sin(2 * latitude_argument), np.cos(2 * latitude_argument)
    outward = 0.5 * p * sin_i**2 * cos_2u - 1.5 * radius * eta * (3 * cos_i**2 - 1)
    forward = mean_motion * p * (sin_i**2 * cos_2u + 1.5 * (3 * cos_i**2 - 1))
    return small * np.array(
        [
            outward,
            -0.25 * (7 * cos_i**2 - 1) * sin_2u,
            1.5 * cos_i * sin_2u,
            -mean_motion * p * sin_i**2 * sin_2u,
            (radius + small * outward) * forward + outward * momentum / radius,
            1.5 * cos_i * sin_i * cos_2u,
        ]
    )


def sgp4_states(history: Records, mjd: Floats, reach_days: float = 10.0) -> Floats:
    """Return TEME states (N, 6) in m and m/s at ascending times, switching sets midway between epochs.

    A row is NaN where the nearest set is more than `reach_days` away, or SGP4 fails or runs wild.
    """
    epochs = to_mjd(history["epoch"])
    edges = np.concatenate([[0], np.searchsorted(mjd, (epochs[1:] + epochs[:-1]) / 2), [len(mjd)]])
    states_km = np.full((len(mjd), 6), np.nan)
    for index in np.flatnonzero(np.diff(edges)):
        span = slice(edges[index], edges[index + 1])
        times = np.ascontiguousarray(mjd[span])
        record = satellite_record(history[index])
        error, position_km, velocity_km_s = record.sgp4_array(np.full(len(times), MJD_ZERO_JD), times)
        inverse_axis = 2 / np.linalg.norm(position_km, axis=1) - (velocity_km_s**2).sum(axis=1) / record.mu
        trusted = (
            (error == 0)
            & (np.abs(times - epochs[index]) <= reach_days)
            & (np.abs(inverse_axis * record.a * record.radiusearthkm - 1) < _MAX_AXIS_DRIFT)
        )
        states_km[span] = np.where(trusted[:, None], np.hstack([position_km, velocity_km_s]), np.nan)
    return states_km * 1e3


def bstar_fall_m_day(element_set: np.void) -> float:
    """Return how fast SGP4 lowers the semi-major axis at the set's epoch."""
    record, axes = satellite_record(element_set), []
    for minutes in (-10.0, 10.0):
        error, _, _ = record.sgp4_tsince(minutes)
        axes.append(np.nan if error else record.am)
    return (axes[0] - axes[1]) * record.radiusearthkm * 1e3 * 1440 / 20
