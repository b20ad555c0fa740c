"""Cowell's method, flown in legs of up to a day.

The density model is cheap only in batches. So each leg samples it once along the track that J2 theory
predicts, and the compiled integrator interpolates in time and corrects for its height above that track.
On an eccentric orbit a leg runs from one perigee pass to the next, and only the pass has air.
"""

from dataclasses import dataclass, field

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import SECONDS_PER_DAY
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, sidereal_angle_rad
from orbitlife._propagation.cowell.drag_free import VACUUM, body_polynomials, drag_free_sma_m
from orbitlife._propagation.cowell.forces import Leg
from orbitlife._propagation.cowell.rkf78 import FIRST_STEP_S, WORK_SHAPE, fly_leg
from orbitlife._propagation.density_table.axes import ln_plane_factor, plane_terms_at
from orbitlife._propagation.flight import Body, State, Trajectory, averaging_days
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.oblateness import mean_sma_m

# Enough nodes to interpolate the density to 0.1 %: round a whole orbit, and through a perigee pass.
_NODES_PER_ORBIT = 14
_NODES_PER_ORBIT_AND_ECCENTRICITY = 400
_PASS_SPACING_S = 20.0
# A pass ends this far above the perigee. Orbits that swing higher than twice that are flown pass by pass.
_PASS_HEIGHT_M = 2000e3
# The Moon shifts the time of a pass, so a leg that ends this many of its half-lengths away has reached it.
_PASS_MARGIN = 1.5
_SCALE_HEIGHT_PROBE = 1 + 1e-4


def fly_cowell(
    start: State,
    body: Body,
    atmosphere: Atmosphere,
    days: float,
    correction: DensityCorrection | None,
    stop_altitude_km: float,
) -> Trajectory:
    """Return the flight for `days`, or down to the stop altitude."""
    flight = _Flight(start.mjd, start.state_m, body, atmosphere, correction, stop_altitude_km * 1e3)
    end_mjd = start.mjd + days
    opening_mjd = start.mjd + averaging_days(start.state_m)
    first_sma_m = flight.mean_sma_m()
    flight.fly_to(min(opening_mjd, end_mjd))
    flight.fly_to(end_mjd)
    mjd = np.array([start.mjd, *((leg.start_mjd + leg.end_mjd) / 2 for leg in flight.legs), flight.mjd])
    sma_m = np.array([first_sma_m, *(leg.sma_m for leg in flight.legs), flight.mean_sma_m()])
    perigee_km = np.interp(
        mjd,
        [*(leg.start_mjd for leg in flight.legs), flight.mjd],
        [*(leg.perigee_km for leg in flight.legs), flight.elements().perigee_km],
    )
    if flight.fell:
        return Trajectory(mjd, sma_m, flight.mjd, None, perigee_km, flight.states_at)

    closing_mjd = end_mjd + averaging_days(flight.state_m)
    flight.fly_to(opening_mjd)
    flight.fly_to(closing_mjd)
    loss_m = flight.osculating_sma_m(start.mjd, opening_mjd) - flight.osculating_sma_m(end_mjd, closing_mjd)
    return Trajectory(mjd, sma_m, None, None if flight.fell else loss_m / 1e3, perigee_km, flight.states_at)


@dataclass(frozen=True)
class _Flown:
    """One leg. The state and the perigee are its start's, and `limit_mjd` is the latest end allowed."""

    start_mjd: float
    end_mjd: float
    limit_mjd: float
    state_m: Floats
    perigee_km: float
    sma_m: float
    osculating_sma_m: float


@dataclass
class _Flight:
    mjd: float
    state_m: Floats
    body: Body
    atmosphere: Atmosphere
    correction: DensityCorrection | None
    stop_altitude_m: float
    fell: bool = False
    legs: list[_Flown] = field(default_factory=list)
    _step_s: float = FIRST_STEP_S
    _leg_days: float = 1.0
    _work: Floats = field(default_factory=lambda: np.empty(WORK_SHAPE))

    def mean_sma_m(self) -> float:
        elements = self.elements()
        if self.fell or _has_passes(elements):
            return float(elements.sma_m)
        return drag_free_sma_m(State(self.mjd, self.state_m))

    def elements(self) -> MeanElements:
        return MeanElements.from_state(self.mjd, rotated_state(gcrf_to_teme(self.mjd), self.state_m))

    def fly_to(self, end_mjd: float) -> None:
        while self.mjd < end_mjd and not self.fell:
            self._fly_leg(min(self.mjd + self._leg_days, end_mjd))

    def osculating_sma_m(self, start_mjd: float, end_mjd: float) -> float:
        within = [leg for leg in self.legs if start_mjd <= leg.start_mjd < end_mjd] or self.legs[-1:]
        days = [leg.end_mjd - leg.start_mjd for leg in within]
        return float(np.average([leg.osculating_sma_m for leg in within], weights=days))

    def states_at(self, mjd: Floats) -> Floats:
        """Return GCRF states at times of the flight, by flying again the legs that hold them."""
        states_m, order = np.empty((len(mjd), 6)), np.argsort(mjd)
        holding = np.searchsorted([leg.start_mjd for leg in self.legs], mjd[order], "right") - 1
        indices, firsts = np.unique(holding, return_index=True)
        for index, rows in zip(indices, np.split(order, firsts[1:]), strict=False):
            flown = self.legs[index]
            rotation = gcrf_to_teme(flown.start_mjd)
            state_m = rotated_state(rotation, flown.state_m)
            leg, _ = self._plan(MeanElements.from_state(flown.start_mjd, state_m), flown.limit_mjd, rotation)
            seconds, step_s = 0.0, FIRST_STEP_S
            for row in rows:
                while seconds < (until_s := (mjd[row] - flown.start_mjd) * SECONDS_PER_DAY) - 1e-6:
                    seconds, step_s, *_ = fly_leg(leg, state_m, seconds, until_s, step_s, -np.inf, self._work)
                states_m[row] = rotated_state(rotation.T, state_m)
        return states_m

    def _fly_leg(self, limit_mjd: float) -> None:
        # The frame of date is held still for the leg, so that it is inertial and its z axis is the pole.
        rotation = gcrf_to_teme(self.mjd)
        state_m = rotated_state(rotation, self.state_m)
        elements = MeanElements.from_state(self.mjd, state_m)
        leg, end_mjd = self._plan(elements, limit_mjd, rotation)
        planned_s = (end_mjd - self.mjd) * SECONDS_PER_DAY
        seconds, self._step_s, energy, osculating_sma_m, self.fell = fly_leg(
            leg, state_m, 0.0, planned_s, self._step_s, self.stop_altitude_m, self._work
        )
        if seconds < planned_s - 1e-6:
            end_mjd = self.mjd + seconds / SECONDS_PER_DAY
            self._leg_days = 1.0 if _has_passes(elements) else end_mjd - self.mjd
        self._leg_days = min(1.5 * self._leg_days, 1.0)
        sma_m = mean_sma_m(energy, elements.eccentricity, np.sin(elements.inclination_rad))
        self.legs.append(
            _Flown(self.mjd, end_mjd, limit_mjd, self.state_m, elements.perigee_km, sma_m, osculating_sma_m)
        )
        self.mjd, self.state_m = end_mjd, rotated_state(rotation.T, state_m)

    def _plan(self, elements: MeanElements, limit_mjd: float, rotation: Floats) -> tuple[Leg, float]:
        """Return the leg that starts on this orbit, and when it ends."""
        mjd, end_mjd = float(elements.mjd), limit_mjd
        if _has_passes(elements):
            air_days, next_pass_days = _pass_days(elements)
            end_mjd = min(limit_mjd, mjd + next_pass_days)
            air_days = min(air_days, end_mjd - mjd)
            intervals = int(air_days * SECONDS_PER_DAY / _PASS_SPACING_S) + 1
        else:
            air_days = end_mjd - mjd
            nodes_per_orbit = _NODES_PER_ORBIT + _NODES_PER_ORBIT_AND_ECCENTRICITY * elements.eccentricity
            intervals = int(air_days / elements.period_days * nodes_per_orbit) + 1
        leg = Leg(
            self._air_along_track(elements, air_days, intervals) if air_days > 0 else VACUUM,
            float(air_days / intervals * SECONDS_PER_DAY) or 1.0,
            body_polynomials(mjd, rotation),
            float(sidereal_angle_rad(mjd)),
            float(self.body.radiation_m2_kg),
        )
        return leg, end_mjd

    def _air_along_track(self, elements: MeanElements, days: float, intervals: int) -> Floats:
        mjd = elements.mjd + days / intervals * np.arange(-1, intervals + 2)
        track_m = elements.coasted(mjd).to_state()
        air = self.atmosphere.sample(mjd, track_m[:, :3])
        ln_density = np.log(air.density_kg_m3)

        # On a round orbit the scale height changes slowly, and it only corrects a small height difference.
        probed = slice(None, None, 3 if elements.eccentricity < 0.01 and intervals > 12 else 1)
        above = self.atmosphere.sample(mjd[probed], track_m[probed, :3] * _SCALE_HEIGHT_PROBE)
        rise_m = (above.altitude_km - air.altitude_km[probed]) * 1e3
        fall_per_m = (ln_density[probed] - np.log(above.density_kg_m3)) / rise_m

        ln_drag = ln_density + np.log(
            np.maximum(self.body.beta_m2_kg * self.body.relative_cd(air, track_m), 1e-99)
        )
        if self.correction is not None:
            ln_drag += self.correction.at(mjd, air.altitude_km)
            terms = plane_terms_at(elements.mjd, elements.inclination_rad, elements.raan_rad)
            ln_drag += ln_plane_factor(self.correction.plane, elements.mjd, terms)
        columns = [ln_drag, air.altitude_km * 1e3, np.interp(mjd, mjd[probed], fall_per_m)]
        return np.column_stack(columns)


def _has_passes(elements: MeanElements) -> bool:
    return bool(elements.sma_m * elements.eccentricity > _PASS_HEIGHT_M)


def _pass_days(elements: MeanElements) -> tuple[float, float]:
    """Return the days left of the present perigee pass, if any, and those until the next one begins."""
    e, days_per_rad = elements.eccentricity, elements.period_days / (2 * np.pi)
    edge = np.arccos(1 - _PASS_HEIGHT_M / (elements.sma_m * e))
    half_rad = edge - e * np.sin(edge)
    anomaly = (elements.mean_anomaly_rad + _PASS_MARGIN * half_rad) % (2 * np.pi) - _PASS_MARGIN * half_rad
    return float(max(half_rad - anomaly, 0) * days_per_rad), float(
        (2 * np.pi - half_rad - anomaly) * days_per_rad
    )
