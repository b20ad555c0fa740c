"""Cowell's method, flown in legs of up to a day.

The density model is cheap only in batches. So each leg samples it once along the track that J2 theory
predicts, and the compiled integrator interpolates in time and corrects for its height above that track.
"""

from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import SECONDS_PER_DAY
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.ephemeris import third_bodies_m
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, sidereal_angle_rad
from orbitlife._propagation.cowell.forces import Leg
from orbitlife._propagation.cowell.rkf78 import WORK_SHAPE, fly_leg
from orbitlife._propagation.density_table.axes import ln_plane_factor, plane_terms_at
from orbitlife._propagation.flight import Body, State, Trajectory, averaging_days
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.oblateness import mean_sma_m

_NODES_PER_ORBIT = 14
_NODES_PER_ORBIT_AND_ECCENTRICITY = 400
_SCALE_HEIGHT_PROBE = 1 + 1e-4
_FIRST_STEP_S = 30.0
_SAMPLES, _SAMPLE_SPACING_ORBITS = 110, 0.276
_VACUUM = np.tile([-700.0, 0.0, 0.0], (4, 1))


def fly_cowell(
    start: State,
    body: Body,
    atmosphere: Atmosphere,
    days: float,
    correction: DensityCorrection | None,
    stop_altitude_km: float,
) -> Trajectory:
    flight = _Flight(start, body, atmosphere, correction, stop_altitude_km)
    end_mjd = start.mjd + days
    opening_mjd = start.mjd + averaging_days(start.state_m)
    flight.fly_to(min(opening_mjd, end_mjd))
    flight.fly_to(end_mjd)
    mjd = [start.mjd, *((leg.start_mjd + leg.end_mjd) / 2 for leg in flight.legs), flight.mjd]
    sma_m = [drag_free_sma_m(start), *(leg.sma_m for leg in flight.legs)]
    if flight.fell:
        return Trajectory(np.array(mjd), np.array([*sma_m, flight.elements().sma_m]), flight.mjd, None)

    sma_m.append(drag_free_sma_m(State(flight.mjd, flight.state_m)))
    closing_mjd = end_mjd + averaging_days(flight.state_m)
    flight.fly_to(opening_mjd)
    flight.fly_to(closing_mjd)
    loss_m = flight.osculating_sma_m(start.mjd, opening_mjd) - flight.osculating_sma_m(end_mjd, closing_mjd)
    return Trajectory(np.array(mjd), np.array(sma_m), None, None if flight.fell else loss_m / 1e3)


def drag_free_sma_m(state: State) -> float:
    """The mean semi-major axis in the full gravity field, which moves it by up to 100 m within an orbit."""
    rotation = gcrf_to_teme(state.mjd)
    state_m = rotated_state(rotation, state.state_m)
    elements = MeanElements.from_state(state.mjd, state_m)
    seconds = averaging_days(state_m) * SECONDS_PER_DAY
    leg = Leg(
        _VACUUM, seconds, _body_polynomials(state.mjd, rotation), float(sidereal_angle_rad(state.mjd)), 0.0
    )
    _, _, energy, _, _ = fly_leg(leg, state_m, seconds, _FIRST_STEP_S, -np.inf, np.empty(WORK_SHAPE))
    return float(mean_sma_m(energy, elements.eccentricity, np.sin(elements.inclination_rad)))


def drag_free_elements(state: State) -> MeanElements:
    """Mean elements in the full gravity field, whose turning moves the perigee by some 300 m in a day."""
    rotation = gcrf_to_teme(state.mjd)
    state_m = rotated_state(rotation, state.state_m)
    first = MeanElements.from_state(state.mjd, state_m)
    days = _SAMPLE_SPACING_ORBITS * first.period_days * np.arange(_SAMPLES)
    bodies, work, states_m = _body_polynomials(state.mjd, rotation), np.empty(WORK_SHAPE), [state_m.copy()]
    seconds = float(days[1] * SECONDS_PER_DAY)
    for angle in sidereal_angle_rad(state.mjd + days[:-1]):
        fly_leg(Leg(_VACUUM, seconds, bodies, float(angle), 0.0), state_m, seconds, 100.0, -np.inf, work)
        states_m.append(state_m.copy())
    flown, coasting = (
        MeanElements.from_state(state.mjd + days, np.array(states_m)),
        first.coasted(state.mjd + days),
    )
    # With the perigee's steady turn taken out.
    e_vector = flown.e_vector(coasting) * np.exp(-1j * (coasting.arg_perigee_rad - first.arg_perigee_rad))
    daily = [wave(2 * np.pi * order * days) for order in (1, 2, 3) for wave in (np.cos, np.sin)]
    fitted = np.linalg.lstsq(np.column_stack([np.ones(_SAMPLES), days, *daily]), e_vector)[0][0]
    return replace(first.with_e_vector(fitted), sma_m=drag_free_sma_m(state))


@dataclass(frozen=True)
class _Flown:
    start_mjd: float
    end_mjd: float
    sma_m: float
    osculating_sma_m: float


class _Flight:
    def __init__(
        self,
        start: State,
        body: Body,
        atmosphere: Atmosphere,
        correction: DensityCorrection | None,
        stop_altitude_km: float,
    ) -> None:
        self.mjd, self.state_m = start.mjd, start.state_m
        self.fell = False
        self.legs: list[_Flown] = []
        self._body, self._atmosphere, self._correction = body, atmosphere, correction
        self._stop_altitude_m = stop_altitude_km * 1e3
        self._step_s, self._leg_days = _FIRST_STEP_S, 1.0
        self._work = np.empty(WORK_SHAPE)

    def elements(self) -> MeanElements:
        return MeanElements.from_state(self.mjd, rotated_state(gcrf_to_teme(self.mjd), self.state_m))

    def fly_to(self, end_mjd: float) -> None:
        while self.mjd < end_mjd and not self.fell:
            self._fly_leg(min(self.mjd + self._leg_days, end_mjd))

    def osculating_sma_m(self, start_mjd: float, end_mjd: float) -> float:
        within = [leg for leg in self.legs if start_mjd <= leg.start_mjd < end_mjd] or self.legs[-1:]
        days = [leg.end_mjd - leg.start_mjd for leg in within]
        return float(np.average([leg.osculating_sma_m for leg in within], weights=days))

    def _fly_leg(self, end_mjd: float) -> None:
        # The frame of date is held still for the leg, so that it is inertial and its z axis is the pole.
        rotation = gcrf_to_teme(self.mjd)
        state_m = rotated_state(rotation, self.state_m)
        elements = MeanElements.from_state(self.mjd, state_m)
        air, spacing_days = self._air_along_track(elements, end_mjd - self.mjd)
        leg = Leg(
            air,
            spacing_days * SECONDS_PER_DAY,
            _body_polynomials(self.mjd, rotation),
            float(sidereal_angle_rad(self.mjd)),
            float(self._body.radiation_m2_kg),
        )
        planned_s = (end_mjd - self.mjd) * SECONDS_PER_DAY
        seconds, self._step_s, energy, osculating_sma_m, self.fell = fly_leg(
            leg, state_m, planned_s, self._step_s, self._stop_altitude_m, self._work
        )
        if seconds < planned_s - 1e-6:
            end_mjd = self.mjd + seconds / SECONDS_PER_DAY
            self._leg_days = end_mjd - self.mjd
        self._leg_days = min(1.5 * self._leg_days, 1.0)
        sma_m = mean_sma_m(energy, elements.eccentricity, np.sin(elements.inclination_rad))
        self.legs.append(_Flown(self.mjd, end_mjd, sma_m, osculating_sma_m))
        self.mjd, self.state_m = end_mjd, rotated_state(rotation.T, state_m)

    def _air_along_track(self, elements: MeanElements, days: float) -> tuple[Floats, float]:
        nodes_per_orbit = _NODES_PER_ORBIT + _NODES_PER_ORBIT_AND_ECCENTRICITY * elements.eccentricity
        intervals = int(days / elements.period_days * nodes_per_orbit) + 1
        mjd = self.mjd + days / intervals * np.arange(-1, intervals + 2)
        track_m = elements.coasted(mjd).to_state()
        air = self._atmosphere.sample(mjd, track_m[:, :3])
        ln_density = np.log(air.density_kg_m3)

        # On a round orbit the scale height changes slowly, and it only corrects a small height difference.
        probed = slice(None, None, 3 if elements.eccentricity < 0.01 and intervals > 12 else 1)
        above = self._atmosphere.sample(mjd[probed], track_m[probed, :3] * _SCALE_HEIGHT_PROBE)
        rise_m = (above.altitude_km - air.altitude_km[probed]) * 1e3
        fall_per_m = (ln_density[probed] - np.log(above.density_kg_m3)) / rise_m

        ln_drag = ln_density + np.log(
            np.maximum(self._body.beta_m2_kg * self._body.relative_cd(air, track_m), 1e-99)
        )
        if self._correction is not None:
            ln_drag += self._correction.at(mjd, air.altitude_km)
            terms = plane_terms_at(self.mjd, elements.inclination_rad, elements.raan_rad)
            ln_drag += ln_plane_factor(self._correction.plane, self.mjd, terms)
        columns = [ln_drag, air.altitude_km * 1e3, np.interp(mjd, mjd[probed], fall_per_m)]
        return np.column_stack(columns), float(days / intervals)


def _body_polynomials(mjd: float, rotation: Floats) -> Floats:
    """Parabolas through the bodies' places now, in half a day and in a day."""
    now, middle, end = third_bodies_m(mjd + np.array([0.0, 0.5, 1.0])) @ rotation.T
    slope, curvature = 4 * middle - 3 * now - end, 2 * (now + end) - 4 * middle
    return np.array([now, slope / SECONDS_PER_DAY, curvature / SECONDS_PER_DAY**2])
