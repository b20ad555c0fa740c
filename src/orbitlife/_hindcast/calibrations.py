"""Calibrations and climatologies that never saw what they are scored on, and the spread of listed β."""

from collections.abc import Mapping

import numpy as np
from scipy.stats import median_abs_deviation

from orbitlife._arrays import Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.climatology_fit import fit_climatology
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.network import fit_network
from orbitlife._elements.satcat import SatcatEntry
from orbitlife._elements.sets import ElementSets, by_object
from orbitlife._environment.atmosphere import Atmosphere, DensityModel
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import HALF_MEAN_DAYS, SpaceWeather
from orbitlife._errors import InputError
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD
from orbitlife._hindcast.cohorts import launch_fold
from orbitlife._propagation.averaged.tracks import observed_inputs
from orbitlife._time import to_mjd

FOLDS = 10
_REFIT_DAYS = 60


class HeldOutCalibrations:
    """For reconstructions, a fit without the object's launch. For forecasts, one without later sets."""

    def __init__(self, elements: ElementSets, record: SpaceWeather, model: DensityModel) -> None:
        self._sets = elements.sets[linkable(elements.sets, record.first_mjd, record.end_mjd)]
        self._links = link_sets(self._sets, observed_inputs(Atmosphere(record, model)))
        self._designators, self._record, self._model = elements.designators, record, model
        self._intervals: Records | None = None
        self._fits: dict[tuple[str, int], Calibration | None] = {}

    def fold(self, norad_id: int) -> int:
        """Return the fold of the object's launch. Without a designator, near ids stand for one."""
        launch = self._designators.get(norad_id, "")[:8] or str(norad_id // 100)
        return launch_fold(launch, FOLDS)

    def without_launch_of(self, norad_id: int) -> Calibration | None:
        key = ("fold", self.fold(norad_id))
        if key not in self._fits:
            if self._intervals is None:
                self._intervals = cleaned_intervals(self._links)
            held_out = [each for each in by_object(self._intervals) if self.fold(each) == key[1]]
            self._fits[key] = self._fit(self._intervals[~np.isin(self._intervals["norad_id"], held_out)])
        return self._fits[key]

    def before(self, mjd: float) -> Calibration | None:
        key = ("until", int(mjd // _REFIT_DAYS) * _REFIT_DAYS)
        if key not in self._fits:
            self._fits[key] = self._fit(cleaned_intervals(self._links_known_at(key[1])))
        return self._fits[key]

    def _links_known_at(self, cut_mjd: float) -> Records:
        """Return the links up to a time. The mean flux looks 40 days ahead, so the last are remade."""
        settled_mjd, mjd = cut_mjd - HALF_MEAN_DAYS - 1, to_mjd(self._sets["epoch"])
        recent = np.flatnonzero((mjd >= settled_mjd) & (mjd <= cut_mjd))
        sets = self._sets[np.union1d(np.maximum(recent - 1, 0), recent)]
        remade = link_sets(sets, observed_inputs(Atmosphere(self._record.known_at(cut_mjd), self._model)))
        remade = remade[(remade["end_mjd"] >= settled_mjd) & (remade["end_mjd"] <= cut_mjd)]
        links = np.concatenate([self._links[self._links["end_mjd"] < settled_mjd], remade])
        return links[np.argsort(links["norad_id"], kind="stable")]

    def _fit(self, intervals: Records) -> Calibration | None:
        # Lifetimes do not depend on the scale, so no sphere is needed.
        return fit_network(intervals, {}, self._model)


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
