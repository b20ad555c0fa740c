"""Climatologies that never saw what they are scored on, and the spread of listed β about them."""

from collections.abc import Mapping

import numpy as np
from scipy.stats import median_abs_deviation

from orbitlife._arrays import Records
from orbitlife._ballistic.climatology_fit import fit_climatology
from orbitlife._elements.satcat import SatcatEntry
from orbitlife._environment.climatology import Climatology
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._hindcast.cohorts import launch_fold


def reference_ids(satcat: Mapping[int, SatcatEntry]) -> list[int]:
    """Return the objects whose fall is measured: the passive ones, and the 1U CubeSats."""
    return [norad_id for norad_id, entry in satcat.items() if entry.passive or entry.one_unit]


def held_out_fit(
    falls: Records,
    satcat: Mapping[int, SatcatEntry],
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
    listed = {
        key: DEFAULT_CD * entry.area_to_mass_m2_kg for key, entry in satcat.items() if entry.rocket_body
    }
    fit = fit_climatology(
        falls[np.isin(falls["norad_id"], used) & (falls["end_mjd"] <= end_mjd)], listed, model
    )
    if fit is None:
        raise InputError(
            "the climatology needs the fall of a rocket body whose MASS_KG and MEAN_AREA_M2 the SATCAT gives"
        )
    return fit


def listed_beta_spreads(
    ln_beta: Mapping[int, float], satcat: Mapping[int, SatcatEntry]
) -> list[dict[str, object]]:
    """Return a row for each kind of body: how its fitted β lies about the listed one."""
    rows: list[dict[str, object]] = []
    for kind, field in (("rocket bodies", "rocket_body"), ("1U CubeSats", "one_unit")):
        listed = {
            key: DEFAULT_CD * satcat[key].area_to_mass_m2_kg for key in ln_beta if getattr(satcat[key], field)
        }
        misses = np.array([ln_beta[key] - np.log(beta) for key, beta in listed.items() if np.isfinite(beta)])
        if len(misses):
            rows.append(
                {
                    "bodies": kind,
                    "objects": len(misses),
                    "fitted_over_listed": np.exp(np.median(misses)),
                    "ln_spread": median_abs_deviation(misses, scale="normal"),
                }
            )
    return rows
