"""The averaged method for one object, with the table's error and C_D measured along its own track."""

from dataclasses import replace
from functools import partial

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import MU_M3_S2
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.correction import DensityCorrection
from orbitlife._environment.frames import gcrf_to_teme
from orbitlife._propagation import oblateness
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import elements_along, orbit_columns, packed, unpacked
from orbitlife._propagation.density_table.axes import HIGHEST_KM
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.flight import Body, Trajectory, averaging_days
from orbitlife._propagation.mean_elements import MeanElements

_POINTS_PER_DAY = 60  # Calls of the density model along the track.
_LEAST_POINTS = 1500
_MOST_POINTS = 24_000
_POINTS_PER_BIN = 300
_MOST_PASSES = 6
_COARSENESS = 0.2
_SETTLED_LN_FACTOR = 0.01
_STEPS_PER_FLIGHT = 400  # Enough to draw the decay as straight lines.
_STEP_DAYS = (0.1, 2.0)
# Only for spreading the points.
_TYPICAL_SCALE_HEIGHT_M = 40e3


def fly_averaged(
    start: MeanElements,
    body: Body,
    atmosphere: Atmosphere,
    days: float,
    correction: DensityCorrection | None,
    stop_altitude_km: float,
) -> Trajectory:
    """Return the flight for `days`, or down to the stop altitude."""
    table_inputs = tracks.observed_inputs(atmosphere, correction)
    inputs = table_inputs._replace(days=table_inputs.days.copy())
    step_days = float(np.clip(days / _STEPS_PER_FLIGHT, *_STEP_DAYS))

    def fly(orbit: Floats, end_mjd: float) -> tuple[Floats, bool]:
        return tracks.fly_track(
            inputs,
            orbit,
            body.beta_m2_kg,
            body.radiation_m2_kg,
            end_mjd,
            step_days,
            stop_altitude_km,
            _COARSENESS,
        )

    def window_sma_m(orbit: Floats) -> float:
        elements = unpacked(orbit)
        window_days = averaging_days(elements.to_state())
        halfway, fell = fly(orbit, elements.mjd + window_days / 2)
        return (
            np.nan if fell else orbit_columns(halfway).sma_m[-1] + _osculating_excess_m(elements, window_days)
        )

    track, fell = fly(packed(start), start.mjd + days)
    noons = inputs.first_mjd + 0.5 + np.arange(len(inputs.days))
    # The table's error hardly moves with the track, but C_D does.
    for _ in range(1 if body.drag_model is None else _MOST_PASSES):
        if len(track) < 2:
            break
        mjd, ln_factor = _ln_model_over_table(track, body, atmosphere, table_inputs)
        change = np.mean(np.abs(ln_factor - np.interp(mjd, noons, day_columns(inputs.days).ln_factor)))
        day_columns(inputs.days).ln_factor[:] = np.interp(noons, mjd, ln_factor)
        track, fell = fly(track[0], start.mjd + days)
        if change < _SETTLED_LN_FACTOR:
            break
    loss_m = np.nan if fell else window_sma_m(track[0]) - window_sma_m(track[-1])
    flown = orbit_columns(track)
    return Trajectory(
        flown.mjd,
        flown.sma_m,
        float(flown.mjd[-1]) if fell else None,
        float(loss_m / 1e3) if np.isfinite(loss_m) else None,
        flown.perigee_km,
        partial(_gcrf_states_m, track),
    )


def _gcrf_states_m(track: Floats, mjd: Floats) -> Floats:
    of_date = elements_along(track, mjd).to_state().reshape(-1, 2, 3)
    return (of_date @ gcrf_to_teme(mjd)).reshape(-1, 6)


def _ln_model_over_table(
    track: Floats, body: Body, atmosphere: Atmosphere, inputs: DensityInputs
) -> tuple[Floats, Floats]:
    """Return times along a track, and at each the logarithm of the true drag over the table's."""
    steps_mjd = orbit_columns(track).mjd
    span_days = steps_mjd[-1] - steps_mjd[0]
    bins = int(np.clip(span_days * _POINTS_PER_DAY, _LEAST_POINTS, _MOST_POINTS)) // _POINTS_PER_BIN
    index = np.arange(bins * _POINTS_PER_BIN) + 0.5
    mjd = steps_mjd[0] + span_days * index / len(index)
    nearest = np.rint(np.interp(mjd, steps_mjd, np.arange(len(track)))).astype(int)
    orbit = unpacked(track)[nearest].coasted(mjd)

    # Crowd the points at the perigee, where an eccentric orbit feels its drag.
    width_rad = (
        2
        * np.sqrt(_TYPICAL_SCALE_HEIGHT_M / (orbit.sma_m * orbit.eccentricity + 1e3))
        * (1 - orbit.eccentricity)
    )
    reach = np.arctan(np.pi / width_rad)
    slope = np.tan(reach * (2 * (index * 0.6180339887 % 1) - 1))
    weight = width_rad * reach * (1 + slope**2)
    state_m = replace(orbit, mean_anomaly_rad=width_rad * slope).to_state()

    air = atmosphere.sample(mjd, state_m[:, :3])
    weight = weight * (air.altitude_km < HIGHEST_KM)
    model = weight * air.density_kg_m3 * body.relative_cd(air, state_m)
    table = weight * tracks.table_density_kg_m3(inputs, mjd, state_m[:, :3])
    times, model, table = (series.reshape(bins, -1).mean(axis=1) for series in (mjd, model, table))
    return times, np.log((model + 1e-30) / (table + 1e-30))


def _osculating_excess_m(elements: MeanElements, days: float) -> float:
    """Return the mean osculating axis less the mean one. Ten periods are not quite ten of J2's swings."""
    position_m = elements.coasted(elements.mjd + days * (np.arange(400) + 0.5) / 400).to_state()[:, :3]
    energy = oblateness.mean_energy_m2_s2(
        elements.sma_m, elements.eccentricity, np.sin(elements.inclination_rad)
    )
    x, y, z = position_m.T
    oblate = oblateness.energy_m2_s2(x, y, z, 0, 0, 0) + MU_M3_S2 / np.linalg.norm(position_m, axis=1)
    return float(np.mean(-MU_M3_S2 / (2 * (energy - oblate))) - elements.sma_m)
