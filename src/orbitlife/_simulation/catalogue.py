"""Following the simulated objects, and publishing their element sets as the files that a user would bring."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._config.settings import Simulation
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._elements.sets import ElementSets
from orbitlife._elements.tle_writer import format_tle
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.correction import DensityCorrection
from orbitlife._files.atomic import replacing
from orbitlife._files.netcdf import write_netcdf
from orbitlife._files.tables import write_csv
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._simulation.population import (
    OBJECTS_PER_LAUNCH,
    Fleet,
    as_sets,
    draw_density_error,
    draw_objects,
)
from orbitlife._time import to_mjd

_LOWEST_TRACKED_KM = 170.0
_NOISE_DAYS_OF_DECAY = 0.02


@dataclass(frozen=True)
class SimulatedCatalogue:
    """`truth` has a row of `TRUTH_DTYPE` for each object, and `outliers` a flag for each set."""

    elements: ElementSets
    truth: Records
    outliers: Flags
    correction: DensityCorrection


def simulate(settings: Simulation, atmosphere: Atmosphere) -> SimulatedCatalogue:
    start_mjd = float(to_mjd(np.datetime64(settings.start)))
    atmosphere.weather.require(start_mjd, start_mjd + settings.days)
    random = np.random.default_rng(settings.seed)
    truth, start = draw_objects(settings, start_mjd, random)
    correction = draw_density_error(settings, start_mjd, random)
    fleet = Fleet(start, truth["beta_m2_kg"], atmosphere, correction)
    published = _follow(fleet, truth, start_mjd + settings.days, settings, random)
    sets, outliers = (np.concatenate(parts) for parts in zip(*published, strict=True))
    order = np.argsort(sets["norad_id"], kind="stable")
    return SimulatedCatalogue(
        ElementSets(sets[order], *_labels(truth, settings)), truth, outliers[order], correction
    )


def _follow(
    fleet: Fleet, truth: Records, end_mjd: float, settings: Simulation, random: np.random.Generator
) -> list[tuple[Records, Flags]]:
    """The sets in batches. Fills in the truth's re-entries, and strikes out manoeuvres that came too late."""
    mjd, sma_m = np.asarray(fleet.elements.mjd), np.asarray(fleet.elements.sma_m)
    next_set_mjd, burn_mjd = mjd.copy(), np.nan_to_num(truth["manoeuvre_mjd"], nan=np.inf)
    published = []
    while (flying := np.flatnonzero(~fleet.fallen & (mjd < end_mjd))).size:
        due = flying[mjd[flying] >= next_set_mjd[flying]]
        next_set_mjd[due] += settings.set_interval_days * random.uniform(0.6, 1.4, len(due))
        due = due[sma_m[due] > EARTH_RADIUS_M + _LOWEST_TRACKED_KM * 1e3]
        if due.size:
            ids = truth["norad_id"][due]
            published.append(_observed(fleet.elements[due], fleet.fall_m_day[due], ids, settings, random))
        burning = flying[mjd[flying] >= burn_mjd[flying]]
        sma_m[burning] += truth["manoeuvre_km"][burning] * 1e3
        burn_mjd[burning] = np.inf
        fleet.step(flying, np.minimum(np.minimum(next_set_mjd, burn_mjd), end_mjd)[flying])
    truth["reentry_mjd"][fleet.fallen] = mjd[fleet.fallen]
    truth["manoeuvre_mjd"][np.isfinite(burn_mjd)], truth["manoeuvre_km"][np.isfinite(burn_mjd)] = np.nan, 0
    return published


def _observed(
    true: MeanElements, fall_m_day: Floats, ids: np.ndarray, settings: Simulation, random: np.random.Generator
) -> tuple[Records, Flags]:
    count = len(ids)
    outliers = random.random(count) < settings.outlier_share
    error_m = random.normal(0, settings.noise_m + _NOISE_DAYS_OF_DECAY * fall_m_day)
    error_m += outliers * random.choice([-1, 1], count) * random.uniform(300, 5000, count)
    sets = as_sets(replace(true, sma_m=true.sma_m + error_m))
    sets["norad_id"] = ids
    relative_fall_per_day = fall_m_day / true.sma_m * random.lognormal(0, 0.1, count)
    sets["mean_motion_dot_rev_day2"] = 0.75 * sets["mean_motion_rev_day"] * relative_fall_per_day
    # The B* that gives this fall in SGP4's own atmosphere, a power law through 78 and 120 km.
    sgp4_density = ((120 - 78) / (true.altitude_km - 78)) ** 4
    sweep_per_day = 2 * np.pi * sets["mean_motion_rev_day"] * true.sma_m / EARTH_RADIUS_M
    sets["bstar_per_earth_radius"] = relative_fall_per_day / (2 * sweep_per_day * sgp4_density)
    return sets, outliers


def _labels(truth: Records, settings: Simulation) -> tuple[dict[int, str], dict[int, str]]:
    """Names and designators. A year has room for 999 launches, so later ones count back in years."""
    names, designators = {}, {}
    for index, (norad_id, launch, sphere) in enumerate(truth[["norad_id", "launch", "sphere"]].tolist()):
        names[norad_id] = f"SIMULATED {'SPHERE' if sphere else 'CUBESAT'} {index + 1}"
        years_back, number = divmod(launch, 999)
        piece = "ABCDEFGH"[index % OBJECTS_PER_LAUNCH]
        designators[norad_id] = f"{settings.start.year - years_back}-{number + 1:03d}{piece}"
    return names, designators


def write_inputs(catalogue: SimulatedCatalogue, elements: Path, spheres: Path, satellites: Path) -> None:
    names, truth = catalogue.elements.names, catalogue.truth
    with replacing(elements) as scratch, scratch.open("w", encoding="utf-8") as text:
        for _, sets in catalogue.elements.histories():
            text.write(format_tle(sets, names, catalogue.elements.designators))
    known = truth[truth["sphere"]][["norad_id", "beta_m2_kg"]].tolist()
    write_csv(spheres, ["norad_id", "name", "beta_m2_kg"], [(key, names[key], beta) for key, beta in known])
    unknown = truth["norad_id"][~truth["sphere"]].tolist()
    write_csv(satellites, ["norad_id", "name"], [(key, names[key]) for key in unknown])


def write_truth(catalogue: SimulatedCatalogue, path: Path, settings: Mapping[str, Any]) -> None:
    truth, correction = catalogue.truth, catalogue.correction
    dataset = xr.Dataset(
        {name: ("object", truth[name]) for name in truth.dtype.names or ()}
        | {"ln_density_factor": (("time_mjd", "altitude_km"), correction.ln_factor)},
        {"time_mjd": correction.mjd, "altitude_km": correction.altitude_km},
        {"title": "The truth behind a simulated catalogue"},
    )
    write_netcdf(dataset, path, settings)
