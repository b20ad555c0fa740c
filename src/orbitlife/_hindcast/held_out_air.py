"""Climatologies that never saw what they are scored on, and the spread of listed β about them."""

from collections.abc import Mapping

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.climatology_fit import fit_climatology
from orbitlife._environment.climatology import Climatology
from orbitlife._errors import InputError
from orbitlife._hindcast.cohorts import launch_fold
from orbitlife._hindcast.satcat import Entry

# A median absolute deviation as a normal law's standard deviation.
_SD_PER_DEVIATION = 1.4826


def gauges(satcat: Mapping[int, Entry]) -> list[int]:
    """Return the objects whose fall is wanted: the passive ones, and the 1U CubeSats."""
    return [norad_id for norad_id, entry in satcat.items() if entry.passive or entry.one_unit]


def held_out_fit(
    falls: Records,
    satcat: Mapping[int, Entry],
    model: str,
    held_out: tuple[int, int] | None = None,
    end_mjd: float = np.inf,
) -> Climatology:
    """Return the fit to passive objects before `end_mjd`, without one fold of launches in so many."""
    used = [
        norad_id
        for norad_id, entry in satcat.items()
        if entry.passive and (held_out is None or launch_fold(entry.launch, held_out[1]) != held_out[0])
    ]
    listed = {norad_id: entry.listed_beta_m2_kg for norad_id, entry in satcat.items() if entry.rocket_body}
    fit = fit_climatology(
        falls[np.isin(falls["norad_id"], used) & (falls["end_mjd"] <= end_mjd)], listed, model
    )
    if fit is None:
        raise InputError(
            "the climatology needs the fall of a rocket body whose MASS_KG and MEAN_AREA_M2 the SATCAT gives"
        )
    return fit


def listed_beta_spreads(ln_beta: Mapping[int, float], satcat: Mapping[int, Entry]) -> list[dict[str, object]]:
    """Return a row for each kind of body: how its fitted β lies about the listed one."""
    rows: list[dict[str, object]] = []
    for kind, field in (("rocket bodies", "rocket_body"), ("1U CubeSats", "one_unit")):
        listed = {key: satcat[key].listed_beta_m2_kg for key in ln_beta if getattr(satcat[key], field)}
        misses = np.array([ln_beta[key] - np.log(beta) for key, beta in listed.items() if np.isfinite(beta)])
        if len(misses):
            spread = _SD_PER_DEVIATION * np.median(np.abs(misses - np.median(misses)))
            rows.append(
                {
                    "bodies": kind,
                    "objects": len(misses),
                    "fitted_over_listed": np.exp(np.median(misses)),
                    "ln_spread": spread,
                }
            )
    return rows
