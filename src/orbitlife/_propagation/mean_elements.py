"""Mean elements, and their relation to element sets and to state vectors."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from orbitlife._arrays import Floats, Records
from orbitlife._constants import (
    EARTH_RADIUS_M,
    GRAVITY_RADIUS_M,
    J2,
    J3,
    MU_M3_S2,
    RAD_S_PER_REV_DAY,
    SECONDS_PER_DAY,
)
from orbitlife._elements.sets import SET_DTYPE
from orbitlife._propagation import oblateness
from orbitlife._propagation.oblateness import Number
from orbitlife._time import to_datetime64, to_mjd

# SGP4 adds the eccentricity that J3 forces, which element sets leave out and mean elements hold.
_FROZEN_ECCENTRICITY_M = -J3 / (2 * J2) * GRAVITY_RADIUS_M


@dataclass(frozen=True)
class MeanElements:
    """Elements averaged over one orbit, in the frame of date. Fields are floats, or arrays that broadcast."""

    mjd: Number
    sma_m: Number
    eccentricity: Number
    inclination_rad: Number
    raan_rad: Number = 0.0
    arg_perigee_rad: Number = 0.0
    mean_anomaly_rad: Number = 0.0

    @classmethod
    def from_sets(cls, sets: Records | np.void) -> "MeanElements":
        inclination = np.radians(sets["inclination_deg"])
        eccentricity = sets["eccentricity"]
        sma_m = _brouwer_sma_m(sets["mean_motion_rev_day"] * RAD_S_PER_REV_DAY, eccentricity, inclination)
        listed = cls(
            to_mjd(sets["epoch"]),
            sma_m,
            eccentricity,
            inclination,
            np.radians(sets["raan_deg"]),
            np.radians(sets["arg_perigee_deg"]),
            np.radians(sets["mean_anomaly_deg"]),
        )
        return listed._with_frozen_eccentricity(+1)

    def to_sets(self, norad_id: int) -> Records:
        """The inverse of `from_sets`, with B* and the counters zero."""
        listed = self._with_frozen_eccentricity(-1)
        mean_motion = np.sqrt(MU_M3_S2 / listed.sma_m**3)
        for _ in range(3):
            sma_m = _brouwer_sma_m(mean_motion, listed.eccentricity, listed.inclination_rad)
            mean_motion = mean_motion * (sma_m / listed.sma_m) ** 1.5
        sets = np.zeros(np.broadcast(self.mjd, mean_motion).size, SET_DTYPE)
        sets["norad_id"], sets["epoch"] = norad_id, to_datetime64(self.mjd)
        sets["mean_motion_rev_day"] = mean_motion / RAD_S_PER_REV_DAY
        sets["eccentricity"] = listed.eccentricity
        for angle in ("inclination", "raan", "arg_perigee", "mean_anomaly"):
            sets[f"{angle}_deg"] = np.degrees(getattr(listed, f"{angle}_rad")) % 360
        return sets

    @classmethod
    def from_state(cls, mjd: Number, state_m: Floats) -> "MeanElements":
        """From positions and velocities (..., 6) in the frame of date."""
        osculating = _polar_nodal(state_m)
        mean = osculating - _short_periods(osculating - _short_periods(osculating))
        radius, latitude_argument, raan, radial_speed, momentum, inclination = mean
        e_cos_f, e_sin_f = momentum**2 / (MU_M3_S2 * radius) - 1, momentum * radial_speed / MU_M3_S2
        eccentricity, true_anomaly = np.hypot(e_cos_f, e_sin_f), np.arctan2(e_sin_f, e_cos_f)
        energy = oblateness.energy_m2_s2(*np.moveaxis(state_m, -1, 0))
        return cls(
            mjd,
            oblateness.mean_sma_m(energy, eccentricity, np.sin(inclination)),
            eccentricity,
            inclination,
            raan,
            latitude_argument - true_anomaly,
            true_anomaly - _equation_of_centre(e_cos_f, e_sin_f),
        )

    def to_state(self) -> Floats:
        """Osculating positions and velocities (..., 6) in the frame of date."""
        e = self.eccentricity
        eccentric_anomaly = self.mean_anomaly_rad + e * np.sin(self.mean_anomaly_rad)
        for _ in range(1 if np.max(e) < 0.02 else 6):
            miss = eccentric_anomaly - e * np.sin(eccentric_anomaly) - self.mean_anomaly_rad
            eccentric_anomaly = eccentric_anomaly - miss / (1 - e * np.cos(eccentric_anomaly))
        cosine, sine, eta = np.cos(eccentric_anomaly), np.sin(eccentric_anomaly), np.sqrt(1 - e**2)
        radius, circular_momentum = self.sma_m * (1 - e * cosine), np.sqrt(MU_M3_S2 * self.sma_m)
        mean = np.array(
            np.broadcast_arrays(
                radius,
                self.arg_perigee_rad + np.arctan2(eta * sine, cosine - e),
                self.raan_rad,
                circular_momentum * e * sine / radius,
                circular_momentum * eta,
                self.inclination_rad,
            )
        )
        return _cartesian(mean + _short_periods(mean))

    def coasted(self, mjd: Number) -> "MeanElements":
        """The elements at other times, under J2 alone."""
        seconds = (mjd - self.mjd) * SECONDS_PER_DAY
        node, perigee, anomaly = oblateness.secular_rates_rad_s(
            self.sma_m, self.eccentricity, np.cos(self.inclination_rad)
        )
        return replace(
            self,
            mjd=mjd,
            raan_rad=self.raan_rad + node * seconds,
            arg_perigee_rad=self.arg_perigee_rad + perigee * seconds,
            mean_anomaly_rad=self.mean_anomaly_rad + anomaly * seconds,
        )

    def e_vector(self, frame: "MeanElements") -> Number:
        """A complex number, counted from a nearby orbit's node so that it is defined at i = 0 too."""
        node_offset = np.angle(np.exp(1j * (self.raan_rad - frame.raan_rad))) * np.cos(frame.inclination_rad)
        return self.eccentricity * np.exp(1j * (self.arg_perigee_rad + node_offset))

    def with_e_vector(self, e_vector: Number) -> "MeanElements":
        """The same mean argument of latitude, with this `e_vector` from its own node."""
        arg_perigee = np.angle(e_vector)
        return replace(
            self,
            eccentricity=np.abs(e_vector),
            arg_perigee_rad=arg_perigee,
            mean_anomaly_rad=self.mean_anomaly_rad + self.arg_perigee_rad - arg_perigee,
        )

    @property
    def altitude_km(self) -> Number:
        """The semi-major axis less the equatorial radius."""
        return (self.sma_m - EARTH_RADIUS_M) / 1e3

    @property
    def perigee_km(self) -> Number:
        return (self.sma_m * (1 - self.eccentricity) - EARTH_RADIUS_M) / 1e3

    @property
    def period_days(self) -> Number:
        return 2 * np.pi * np.sqrt(self.sma_m**3 / MU_M3_S2) / SECONDS_PER_DAY

    def __getitem__(self, index: Any) -> "MeanElements":
        columns = np.broadcast_arrays(*(getattr(self, column.name) for column in fields(self)))
        return MeanElements(*(column[index] for column in columns))

    def _with_frozen_eccentricity(self, sign: int) -> "MeanElements":
        forced = (
            _FROZEN_ECCENTRICITY_M * np.sin(self.inclination_rad) / (self.sma_m * (1 - self.eccentricity**2))
        )
        return self.with_e_vector(self.e_vector(self) + 1j * sign * forced)


def _brouwer_sma_m(kozai_motion_rad_s: Number, eccentricity: Number, inclination_rad: Number) -> Number:
    """As SGP4 recovers it (Spacetrack Report 3)."""
    kozai_sma_m = (MU_M3_S2 / kozai_motion_rad_s**2) ** (1 / 3)
    shape_m2 = (
        0.75
        * J2
        * GRAVITY_RADIUS_M**2
        * (3 * np.cos(inclination_rad) ** 2 - 1)
        / (1 - eccentricity**2) ** 1.5
    )
    first = shape_m2 / kozai_sma_m**2
    second = shape_m2 / (kozai_sma_m * (1 - first / 3 - first**2 - 134 / 81 * first**3)) ** 2
    return kozai_sma_m * (1 + second) ** (2 / 3)


def _polar_nodal(state_m: Floats) -> Floats:
    """Radius, argument of latitude, node, radial speed, angular momentum and inclination."""
    x, y, z, vx, vy, vz = np.moveaxis(state_m, -1, 0)
    hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
    radius = np.sqrt(x * x + y * y + z * z)
    raan, inclination = np.arctan2(hx, -hy), np.arctan2(np.hypot(hx, hy), hz)
    along_node = x * np.cos(raan) + y * np.sin(raan)
    across_node = (y * np.cos(raan) - x * np.sin(raan)) * np.cos(inclination) + z * np.sin(inclination)
    radial_speed, momentum = (x * vx + y * vy + z * vz) / radius, np.sqrt(hx * hx + hy * hy + hz * hz)
    return np.array([radius, np.arctan2(across_node, along_node), raan, radial_speed, momentum, inclination])


def _cartesian(polar_nodal: Floats) -> Floats:
    radius, _, _, radial_speed, momentum, _ = polar_nodal
    angles = polar_nodal[[1, 2, 5]]
    (cos_u, cos_node, cos_i), (sin_u, sin_node, sin_i) = np.cos(angles), np.sin(angles)
    node = np.array([cos_node, sin_node, np.zeros_like(cos_node)])
    apex = np.array([-sin_node * cos_i, cos_node * cos_i, sin_i])
    outward, forward = node * cos_u + apex * sin_u, apex * cos_u - node * sin_u
    velocity = radial_speed * outward + momentum / radius * forward
    return np.moveaxis(np.concatenate([radius * outward, velocity]), 0, -1)


def _equation_of_centre(e_cos_f: Number, e_sin_f: Number) -> Number:
    eta = np.sqrt(1 - e_cos_f**2 - e_sin_f**2)
    return 2 * np.arctan(e_sin_f / (1 + eta + e_cos_f)) + eta * e_sin_f / (1 + e_cos_f)


def _short_periods(polar_nodal: Floats) -> Floats:
    radius, latitude_argument, _, radial_speed, momentum, inclination = polar_nodal
    p = momentum**2 / MU_M3_S2
    kappa, sigma = p / radius - 1, p * radial_speed / momentum
    eta, centre = np.sqrt(1 - kappa**2 - sigma**2), _equation_of_centre(kappa, sigma)
    small = -J2 * (GRAVITY_RADIUS_M / p) ** 2 / 4
    sin_i, cos_i = np.sin(inclination), np.cos(inclination)
    s2, sin_2u, cos_2u = sin_i**2, np.sin(2 * latitude_argument), np.cos(2 * latitude_argument)
    along = (
        -3 * (4 - 5 * s2) * centre
        + (3 - 3.5 * s2 + (4 - 6 * s2) * kappa) * sin_2u
        - 2 * sigma * (5 - 6 * s2 + (2 + kappa) / (1 + eta) * (1 - 1.5 * s2) + (1 - 2 * s2) * cos_2u)
    )
    node = cos_i * (6 * centre - (3 + 4 * kappa) * sin_2u + 2 * sigma * (3 + cos_2u))
    radial = 2 * (1 + kappa) ** 2 * s2 * sin_2u - (2 - 3 * s2) * sigma * (eta + (1 + kappa) ** 2 / (1 + eta))
    torque = -((3 + 4 * kappa) * cos_2u + 2 * sigma * sin_2u)
    others = [along, node, momentum / p * radial, momentum * s2 * torque, sin_i * cos_i * torque]
    return np.array([oblateness.radius_shift_m(p, eta, kappa, s2, s2 * cos_2u), *(small * np.array(others))])
