"""An object's β against time."""

from collections.abc import Callable

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import clean
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.own_history import mean_factor
from orbitlife._errors import describe_failure
from orbitlife._forecast.environment.environment import Environment
from orbitlife._propagation.mean_elements import MeanElements

# `beta_sd_m2_kg` is the sets' noise alone. β is NaN unless `status` is free_fall.
BETA_SERIES_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
        ("beta_m2_kg", "f8"),
        ("beta_sd_m2_kg", "f8"),
        ("altitude_km", "f8"),
        ("status", "U14"),
    ]
)


def beta_series(sets: Records, environment: Environment) -> Records:
    """Return a row for each interval of free fall and each powered phase; or one row that says why not."""
    elements, norad_id = MeanElements.from_sets(sets), int(sets["norad_id"][0])

    def without_beta(first_mjd: float, last_mjd: float, status: str) -> tuple[object, ...]:
        altitude_km = np.interp((first_mjd + last_mjd) / 2, elements.mjd, elements.altitude_km)
        return norad_id, first_mjd, last_mjd, np.nan, np.nan, altitude_km, status

    try:
        usable = sets[linkable(sets, environment.weather.first_mjd, environment.as_of_mjd)]
        links = link_sets(usable, environment.expected_inputs)
        rows = _measured(links, environment, without_beta) if len(links) else []
        reason = "no_decay" if len(links) else "too_few_sets" if len(usable) else "outside_limits"
    except Exception as error:
        describe_failure(norad_id, error)
        rows, reason = [], "failed"
    return np.sort(
        np.array(rows or [without_beta(elements.mjd[0], elements.mjd[-1], reason)], BETA_SERIES_DTYPE)
    )


def _measured(
    links: Records, environment: Environment, without_beta: Callable[[float, float, str], tuple[object, ...]]
) -> list[tuple[object, ...]]:
    history = clean(links)
    rows = [without_beta(first, last, "powered") for first, last in history.powered_mjd]
    if len(intervals := history.intervals):
        correction = environment.corrected_inputs().density_correction
        for row, drag_m in zip(
            intervals, intervals["drag_m"] * mean_factor(intervals, correction), strict=True
        ):
            beta, sd = row["fall_m"] / drag_m, row["noise_m"] / drag_m
            span = row["start_mjd"], row["end_mjd"]
            rows.append(
                (row["norad_id"], *span, beta, sd, row["altitude_km"], "free_fall")
                if beta > 0
                else without_beta(*span, "no_decay")
            )
    return rows
