"""Mean elements, their relation to element sets and state vectors, and the orbits that averaging takes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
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
from orbitlife._propagation.sgp4_orbit import cartesian, polar_nodal, sgp4_long_period_orbits
from orbitlife._time import to_datetime64, to_mjd

# SGP4 adds the eccentricity that J3 forces, which element sets leave out and mean elements hold.
_FROZEN_ECCENTRICITY_M = -J3 / (2 * J2) * GRAVITY_RADIUS_M
# Above this eccentricity a set's listed elements are not its mean orbit: see `MeanElements.from_sets`.
_LISTED_UP_TO_ECCENTRICITY = 0.3

# A perigee is counted from the equatorial radius, so one of 50 km can still be 70 km above the ground.
LOWEST_PERIGEE_KM = 50.0
HIGHEST_PERIGEE_KM = 2000.0
# benchmarks/transfer_sweep.py compares the method with Cowell's up to these.
MOST_ECCENTRICITY = 0.93
HIGHEST_APOGEE_KM = 150_000.0
# The Sun and the Moon can bring down an orbit this eccentric from any perigee.
ANY_PERIGEE_ECCENTRICITY = 0.5
# Up to here the drag between two element sets can be integrated along a path that only J2 turns.
MOST_LINKED_ECCENTRICITY = 0.3
_ROUNDING_KM = 1e-6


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
        """Return the sets' mean orbits.

        A deep-space (SDP4) set lists its elements without the Sun's and the Moon's periodic terms, which move
        the perigee by tens of kilometres. So an eccentric set's orbit is read from SGP4 itself.
        """
        listed = cls.as_listed(sets)
        eccentric = np.asarray(sets["eccentricity"] > _LISTED_UP_TO_ECCENTRICITY)
        if not eccentric.any():
            return listed
        columns = _rows(listed)
        found = cls._from_sgp4(np.asarray(sets)[eccentric], columns[1][eccentric])
        columns[2:, eccentric] = np.where(np.isfinite(found), found, columns[2:, eccentric])
        return cls(*columns)

    @staticmethod
    def _from_sgp4(sets: Records, sma_m: Floats) -> Floats:
        """Return a row of eccentricities and one for each angle, with NaN where SGP4 fails."""
        radius, latitude_argument, raan, radial_speed, momentum, inclination = sgp4_long_period_orbits(sets)
        e_cos_f, e_sin_f = momentum**2 / (MU_M3_S2 * radius) - 1, momentum * radial_speed / MU_M3_S2
        e, true_anomaly = np.hypot(e_cos_f, e_sin_f), np.arctan2(e_sin_f, e_cos_f)
        # SGP4 cuts J2's shift of the radius short in e. The set was fitted to where the object really was,
        # so our perigee is put where SGP4's is.
        p, eta, s2 = sma_m * (1 - e * e), np.sqrt(1 - e * e), np.sin(inclination) ** 2
        sgp4_shift_m = -0.75 * J2 * GRAVITY_RADIUS_M**2 / p * (2 - 3 * s2) * eta / (1 + e)
        e = e - (sgp4_shift_m - oblateness.radius_shift_m(p, eta, e, s2, 0.0)) / sma_m
        mean_anomaly = true_anomaly - _equation_of_centre(e_cos_f, e_sin_f)
        return np.array([e, inclination, raan, latitude_argument - true_anomaly, mean_anomaly])

    @classmethod
    def as_listed(cls, sets: Records | np.void) -> "MeanElements":
        """Return the sets' elements with no terms of the Sun and the Moon added."""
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
        """Return the inverse of `from_sets`, with B* and the counters zero."""
        sets, aim = self._to_listed(norad_id), self
        for _ in range(4 if np.max(sets["eccentricity"], initial=0) > _LISTED_UP_TO_ECCENTRICITY else 0):
            misses = np.subtract(_rows(self), _rows(MeanElements.from_sets(sets)).reshape(_rows(self).shape))
            misses[3:] = np.angle(np.exp(1j * misses[3:]))
            misses[0] = 0
            aim = MeanElements(*(_rows(aim) + misses))
            sets = aim._to_listed(norad_id)
        return sets

    def _to_listed(self, norad_id: int) -> Records:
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
        """Return the mean orbits of positions and velocities (..., 6) in the frame of date."""
        osculating = polar_nodal(state_m)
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
        """Return osculating positions and velocities (..., 6) in the frame of date."""
        e = self.eccentricity
        eccentric_anomaly = _eccentric_anomaly_rad(self.mean_anomaly_rad, e)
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
        return cartesian(mean + _short_periods(mean))

    def coasted(self, mjd: Number) -> "MeanElements":
        """Return the elements at other times, under J2 alone."""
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
        """Return a complex number, counted from a nearby orbit's node so that it is defined at i = 0 too."""
        node_offset = np.angle(np.exp(1j * (self.raan_rad - frame.raan_rad))) * np.cos(frame.inclination_rad)
        return self.eccentricity * np.exp(1j * (self.arg_perigee_rad + node_offset))

    def with_e_vector(self, e_vector: Number) -> "MeanElements":
        """Return the same mean argument of latitude, with this `e_vector` from its own node."""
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
    def apogee_km(self) -> Number:
        return (self.sma_m * (1 + self.eccentricity) - EARTH_RADIUS_M) / 1e3

    @property
    def period_days(self) -> Number:
        return 2 * np.pi * np.sqrt(self.sma_m**3 / MU_M3_S2) / SECONDS_PER_DAY

    def __getitem__(self, index: Any) -> "MeanElements":
        return MeanElements(*(column[index] for column in np.broadcast_arrays(*vars(self).values())))

    def _with_frozen_eccentricity(self, sign: int) -> "MeanElements":
        forced = (
            _FROZEN_ECCENTRICITY_M * np.sin(self.inclination_rad) / (self.sma_m * (1 - self.eccentricity**2))
        )
        return self.with_e_vector(self.e_vector(self) + 1j * sign * forced)


def _rows(elements: MeanElements) -> Floats:
    return np.array(np.broadcast_arrays(*vars(elements).values()), float)


def _eccentric_anomaly_rad(mean_anomaly_rad: Number, e: Number) -> Number:
    most = np.max(e, initial=0)
    # From Danby's guess, Newton's method converges at any eccentricity.
    sine = np.sin(mean_anomaly_rad)
    anomaly = mean_anomaly_rad + e * (sine if most < 0.3 else 0.85 * np.sign(sine))
    for _ in range(1 if most < 0.02 else 4 if most < 0.3 else 10):
        anomaly = anomaly - (anomaly - e * np.sin(anomaly) - mean_anomaly_rad) / (1 - e * np.cos(anomaly))
    return anomaly


def _brouwer_sma_m(kozai_motion_rad_s: Number, eccentricity: Number, inclination_rad: Number) -> Number:
    """Return the axis as SGP4 recovers it (Spacetrack Report 3)."""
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


def _equation_of_centre(e_cos_f: Number, e_sin_f: Number) -> Number:
    eta = np.sqrt(1 - e_cos_f**2 - e_sin_f**2)
    return 2 * np.arctan(e_sin_f / (1 + eta + e_cos_f)) + eta * e_sin_f / (1 + e_cos_f)


def _short_periods(variables: Floats) -> Floats:
    radius, latitude_argument, _, radial_speed, momentum, inclination = variables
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


def outside_limits(elements: MeanElements) -> str | None:
    """Return the limit that keeps the averaged propagator from this orbit, if one does."""
    if not elements.eccentricity <= MOST_ECCENTRICITY:
        return f"the eccentricity is {elements.eccentricity:.3f}, above the limit of {MOST_ECCENTRICITY}"
    high = elements.perigee_km > HIGHEST_PERIGEE_KM + _ROUNDING_KM
    if not elements.perigee_km >= LOWEST_PERIGEE_KM or (
        high and elements.eccentricity < ANY_PERIGEE_ECCENTRICITY
    ):
        unless = f" for an eccentricity below {ANY_PERIGEE_ECCENTRICITY}" if high else ""
        return (
            f"the perigee is at {elements.perigee_km:,.0f} km, outside the limits of "
            f"{LOWEST_PERIGEE_KM:.0f} to {HIGHEST_PERIGEE_KM:,.0f} km{unless}"
        )
    if elements.apogee_km > HIGHEST_APOGEE_KM + _ROUNDING_KM:
        return (
            f"the apogee is at {elements.apogee_km:,.0f} km, above the limit of {HIGHEST_APOGEE_KM:,.0f} km"
        )
    return None


def flyable(elements: MeanElements) -> Flags:
    """Return which orbits are not `outside_limits`."""
    perigee_km, eccentricity = elements.perigee_km, elements.eccentricity
    sinks = (perigee_km <= HIGHEST_PERIGEE_KM + _ROUNDING_KM) | (eccentricity >= ANY_PERIGEE_ECCENTRICITY)
    bounded = (eccentricity <= MOST_ECCENTRICITY) & (elements.apogee_km <= HIGHEST_APOGEE_KM + _ROUNDING_KM)
    return (perigee_km >= LOWEST_PERIGEE_KM) & sinks & bounded


def within_limits(elements: MeanElements) -> Flags:
    """Return which orbits are low and round enough for `drag_integrals`. `fly_track` takes more."""
    perigee_km = elements.perigee_km
    low = (perigee_km >= LOWEST_PERIGEE_KM) & (perigee_km <= HIGHEST_PERIGEE_KM + _ROUNDING_KM)
    return low & (elements.eccentricity <= MOST_LINKED_ECCENTRICITY)
