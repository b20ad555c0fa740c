"""The designer's questions: the highest orbit, or the least area, that is down in time."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M, REENTRY_ALTITUDE_KM
from orbitlife._errors import InputError
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.futures.preparation import prepare_futures
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.inputs.input_warnings import warn
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import Spacecraft, checked_beta
from orbitlife._forecast.inputs.times import Limit, as_mjd
from orbitlife._forecast.pipeline import Progress, predict_orbit
from orbitlife._forecast.results.cautions import UNSTEADY_SOLUTIONS
from orbitlife._forecast.results.rows import Batch
from orbitlife._forecast.state.planned import given_subject, planned_elements
from orbitlife._forecast.state.subject import given_beta_sd
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import HIGHEST_APOGEE_KM, HIGHEST_PERIGEE_KM

# Twelve halvings find an altitude to 0.5 km, and an area to 0.3 %.
_HALVINGS = 12
# From a large sail to less than solid metal.
_BETA_RANGE_M2_KG = (20.0, 1e-4)
# A standard error of 2 points at a probability of 90 %.
_MEMBERS = 200


def solve_altitude(
    orbit: Orbit, beta_m2_kg: float, limit: Limit, options: Options, progress: Progress | None = None
) -> Batch:
    """Return the forecast for the highest altitude that meets the limit. The orbit's own is not used."""
    lowest_km, highest_km = (
        (EARTH_RADIUS_M / 1e3 + perigee_km) / (1 - orbit.eccentricity) - EARTH_RADIUS_M / 1e3
        for perigee_km in (REENTRY_ALTITUDE_KM + 10, HIGHEST_PERIGEE_KM - 1)
    )
    radius_km = EARTH_RADIUS_M / 1e3
    highest_km = min(highest_km, (radius_km + HIGHEST_APOGEE_KM) / (1 + orbit.eccentricity) - radius_km)
    checked_beta(beta_m2_kg)

    def case(share: float) -> tuple[Orbit, float]:
        return replace(orbit, altitude_km=lowest_km + share * (highest_km - lowest_km)), beta_m2_kg

    return _solve(case, limit, options, progress)


def solve_area(
    orbit: Orbit, mass_kg: float, cd: float, limit: Limit, options: Options, progress: Progress | None = None
) -> tuple[Batch, float]:
    """Return the forecast for the least mean cross-section that meets the limit, and that area in m²."""
    beta_per_area = Spacecraft(mass_kg=mass_kg, area_m2=1.0, cd=cd).beta_m2_kg
    most, least = _BETA_RANGE_M2_KG
    batch = _solve(lambda share: (orbit, most * (least / most) ** share), limit, options, progress)
    area_m2 = batch.predictions[0].subject.beta_m2_kg / beta_per_area
    return replace(batch, spacecraft=Spacecraft(mass_kg=mass_kg, area_m2=area_m2, cd=cd)), area_m2


def _solve(
    case: Callable[[float], tuple[Orbit, float]], limit: Limit, options: Options, progress: Progress | None
) -> Batch:
    """Bisect from a case that falls soon, at 0, to one that stays long, at 1, with the same members."""
    options = replace(options, members=options.members or _MEMBERS)
    epoch_mjd = as_mjd(case(0.0)[0].epoch, "the epoch")
    futures = prepare_futures(options, epoch_mjd)
    since_mjd = (
        epoch_mjd
        if options.end_of_mission is None
        else as_mjd(options.end_of_mission, "the end of the mission")
    )
    deadline_mjd = since_mjd + limit.years * DAYS_PER_YEAR
    if case(0.0)[0].eccentricity > ECCENTRIC_ABOVE:
        warn([UNSTEADY_SOLUTIONS])
    if deadline_mjd <= epoch_mjd:
        raise InputError("the limit runs out before the epoch; check the end of the mission")
    if not _meets(*case(0.0), deadline_mjd, limit.probability, futures, options):
        orbit, beta_m2_kg = case(0.0)
        raise InputError(
            f"even {orbit.altitude_km:,.0f} km with β = {beta_m2_kg:g} m²/kg does not meet the limit"
        )
    meeting, failing = 0.0, 1.0
    for halving in range(_HALVINGS):
        middle = (meeting + failing) / 2
        meeting, failing = (
            (middle, failing)
            if _meets(*case(middle), deadline_mjd, limit.probability, futures, options)
            else (meeting, middle)
        )
        if progress is not None:
            progress((halving + 1) / _HALVINGS)
    orbit, beta_m2_kg = case(meeting)
    found = predict_orbit(orbit, beta_m2_kg, options, keep_tracks=True, futures=futures)
    return replace(found, orbit=orbit, limit=limit)


def _meets(
    orbit: Orbit,
    beta_m2_kg: float,
    deadline_mjd: float,
    probability: float,
    futures: Futures,
    options: Options,
) -> bool:
    subject = given_subject(planned_elements(orbit), beta_m2_kg, given_beta_sd(options.beta_sd))
    lifetimes = fly_members(subject, futures, deadline_mjd)
    return bool(np.mean(np.isfinite(lifetimes.reentry_mjd)) >= probability)
