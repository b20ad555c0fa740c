"""SGP4, used only near a set's epoch."""

import numpy as np
from sgp4.api import WGS72, Satrec

from orbitlife._arrays import Floats, Records
from orbitlife._constants import RAD_S_PER_REV_DAY
from orbitlife._time import MJD_ZERO_JD, to_mjd

_SGP4_EPOCH_MJD = 33281.0
_RAD_MIN_PER_REV_DAY = RAD_S_PER_REV_DAY * 60
# Close to re-entry SGP4 can return a wild orbit and no error.
_MAX_AXIS_DRIFT = 0.015


def satellite_record(element_set: np.void) -> Satrec:
    record = Satrec()
    record.sgp4init(
        WGS72,
        "i",
        0,  # sgp4 refuses ids above 339999, and has no use for one.
        float(to_mjd(element_set["epoch"])) - _SGP4_EPOCH_MJD,
        element_set["bstar_per_earth_radius"],
        0.0,
        0.0,
        element_set["eccentricity"],
        np.radians(element_set["arg_perigee_deg"]),
        np.radians(element_set["inclination_deg"]),
        np.radians(element_set["mean_anomaly_deg"]),
        element_set["mean_motion_rev_day"] * _RAD_MIN_PER_REV_DAY,
        np.radians(element_set["raan_deg"]),
    )
    return record


def sgp4_states(history: Records, mjd: Floats, reach_days: float = 10.0) -> Floats:
    """TEME states (N, 6) in m and m/s at ascending times, switching sets midway between epochs.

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
    """How fast SGP4 lowers the semi-major axis at the set's epoch."""
    record, axes = satellite_record(element_set), []
    for minutes in (-10.0, 10.0):
        error, _, _ = record.sgp4_tsince(minutes)
        axes.append(np.nan if error else record.am)
    return (axes[0] - axes[1]) * record.radiusearthkm * 1e3 * 1440 / 20
