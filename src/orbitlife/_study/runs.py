"""Flying a satellite's plan, and scoring each run against the verification orbit."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._config.study import FITTED_SCENARIOS
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._errors import describe_failure
from orbitlife._files.netcdf import combined, records_dataset
from orbitlife._formats.climatology import shipped_climatology
from orbitlife._propagation.flight import Body, Trajectory
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.propagate import Method, propagate
from orbitlife._study.adjustment import ACCOMMODATION, drag_model_of
from orbitlife._study.evidence import fitted_beta
from orbitlife._study.plans import Plan, Run, averaging_days, sets_of, verification_sma_m
from orbitlife._study.roster import Omission
from orbitlife._study.scores import ERROR_UNITS, Score

_CURVE_POINTS = 101


@dataclass(frozen=True)
class Flight:
    """The settings that all runs share."""

    method: Method
    density_model: DensityModel
    radiation_m2_kg: float
    alpha: float
    own_history_days: float
    density_correction: str = "none"


def fly_plan(plan: Plan, flight: Flight) -> xr.Dataset:
    """The scores, each with its decay curve; the sets' own altitudes; and the runs that failed."""
    norad_id = int(plan.sets["norad_id"][0])
    atmosphere = Atmosphere(plan.weather, flight.density_model)
    flown: dict[str, tuple[float, Trajectory]] = {}
    scores, trajectories, omissions = [], [], []
    for run in plan.runs:
        # Groups share their baseline, and often more. Text makes the key, since NaN equals nothing.
        key = repr(replace(run, group="", wave=0))
        sets = sets_of(run.window, plan.sets)
        try:
            if key not in flown:
                flown[key] = _fly(run, sets[0], plan, atmosphere, flight)
            beta_m2_kg, trajectory = flown[key]
            scores.append(score(replace(run, beta_m2_kg=beta_m2_kg), trajectory, sets))
            trajectories.append(trajectory)
        except Exception as error:
            omissions.append(Omission(run.group, norad_id, run.scenario, describe_failure(norad_id, error)))
    tables = records_dataset(score=(Score, scores), omission=(Omission, omissions))
    return combined(tables, _curves(trajectories, plan.sets))


def score(run: Run, trajectory: Trajectory, sets: Records) -> Score:
    """Return the run's score. Both losses count from the window's first set, so an offset cancels."""
    loss_km = (trajectory.sma_m[0] - trajectory.sma_m) / 1e3
    if run.kind == "in_orbit":
        centre_mjd = run.end_mjd - averaging_days(sets) / 2
        observed = (verification_sma_m(sets[:1], run.start_mjd) - verification_sma_m(sets, centre_mjd)) / 1e3
        predicted = float(np.interp(centre_mjd, trajectory.mjd, loss_km))
        error, at_least = observed - predicted, trajectory.reentry_mjd is not None
    else:
        first_km, last_km = np.asarray(MeanElements.from_sets(sets[[0, -1]]).altitude_km)
        observed = run.end_mjd - run.start_mjd
        predicted = (
            float(np.interp(first_km - last_km, np.maximum.accumulate(loss_km), trajectory.mjd))
            - run.start_mjd
        )
        error = predicted - observed
        at_least = trajectory.reentry_mjd is None and loss_km[-1] < first_km - last_km
    norad_id = int(sets["norad_id"][0])
    measured = predicted, observed, error, ERROR_UNITS[run.kind], bool(at_least)
    return Score(run.group, norad_id, run.scenario, run.wave, run.beta_m2_kg, *measured)


def _fly(
    run: Run, start: np.void, plan: Plan, atmosphere: Atmosphere, flight: Flight
) -> tuple[float, Trajectory]:
    beta_m2_kg, correction = run.beta_m2_kg, None
    if run.scenario in FITTED_SCENARIOS:
        since_mjd = run.start_mjd - flight.own_history_days
        beta_m2_kg, correction = fitted_beta(
            run.scenario, int(start["norad_id"]), plan.evidence[run.window], since_mjd, flight.density_model
        )
    elif flight.density_correction == "climatology":
        correction = shipped_climatology(flight.density_model).under(plan.weather)
    body = Body(beta_m2_kg, flight.radiation_m2_kg)
    if run.scenario in ACCOMMODATION:
        drag_model = drag_model_of(run.scenario, plan.shape, flight.alpha)
        body = replace(body, drag_model=drag_model, reference_cd=run.reference_cd)
    days = min(run.longest_days, plan.weather.end_mjd - run.start_mjd)
    trajectory = propagate(start, body, atmosphere, days, flight.method, correction)
    if not np.isfinite(trajectory.sma_m).all():
        raise ArithmeticError("the propagation gave no finite orbit")
    return beta_m2_kg, trajectory


def _curves(trajectories: list[Trajectory], sets: Records) -> xr.Dataset:
    # Closer together towards the end, where a re-entry bends.
    shares = np.sin(np.linspace(0, np.pi / 2, _CURVE_POINTS))
    mjd = [flown.mjd[0] + shares * (flown.mjd[-1] - flown.mjd[0]) for flown in trajectories]
    altitude_km = [
        np.interp(at, flown.mjd, flown.altitude_km) for at, flown in zip(mjd, trajectories, strict=True)
    ]
    observed = MeanElements.from_sets(sets)
    return xr.Dataset(
        {
            "decay_time_mjd": (("score", "decay"), np.reshape(mjd, (-1, _CURVE_POINTS))),
            "decay_altitude_km": (("score", "decay"), np.reshape(altitude_km, (-1, _CURVE_POINTS))),
            "verification_time_mjd": ("verification", observed.mjd),
            "verification_altitude_km": ("verification", observed.altitude_km),
        }
    )
