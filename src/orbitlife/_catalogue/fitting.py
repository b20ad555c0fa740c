"""The catalogue's network fit, and what it says about the spheres."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._ballistic.calibration import ALTITUDE_KNOTS_KM, FITTED_DTYPE, Calibration, prior_spread
from orbitlife._ballistic.cleaning import INTERVAL_DTYPE
from orbitlife._ballistic.network import fit_network
from orbitlife._ballistic.spheres import check_spheres
from orbitlife._environment.correction import DensityCorrection
from orbitlife._files.netcdf import array_in
from orbitlife._files.tables import write_csv

_log = logging.getLogger(__name__)

# The fit takes about 2 GB for this many.
_MOST_INTERVALS = 1_000_000


def all_intervals(shards: Iterable[xr.Dataset]) -> Records:
    intervals = np.concatenate([array_in(shard, "interval", INTERVAL_DTYPE) for shard in shards])
    return intervals[np.argsort(intervals["norad_id"], kind="stable")]


def fit_catalogue(
    intervals: Records,
    spheres: Mapping[int, float],
    density_model: str,
    time_step_days: float,
    check: bool,
    by_plane: bool,
    usual: DensityCorrection | None = None,
) -> Calibration:
    """`usual` is the climatology's correction, which sets the scale of β if no sphere does."""
    intervals = bounded(intervals, spheres, _MOST_INTERVALS)
    calibration = fit_network(intervals, spheres, density_model, time_step_days, check, by_plane)
    if calibration is None:
        _log.warning("no object is seen to fall over three days or more, so the density is not corrected")
        return _no_calibration(spheres, density_model)
    if not np.isfinite(calibration.ln_scale):
        scale = "density model" if usual is None else "climatology"
        _log.warning("no usable sphere: β is on the %s's scale; lifetimes do not depend on that", scale)
        if usual is not None:
            calibration = _on_scale_of(usual, calibration, intervals)
    for sphere in calibration.spheres[calibration.spheres["verdict"] == "disagrees"]:
        _log.warning(
            "sphere %d is set aside: its listed β is %.2f times what its decay shows",
            sphere["norad_id"],
            sphere["ratio"],
        )
    return calibration


def _on_scale_of(usual: DensityCorrection, calibration: Calibration, intervals: Records) -> Calibration:
    """Return the fit with the same products of β and density, and with air that is on average the usual."""
    fitted = intervals[np.isin(intervals["norad_id"], calibration.objects["norad_id"])]
    places = (fitted["start_mjd"] + fitted["end_mjd"]) / 2, fitted["altitude_km"]
    shift = float(np.mean(usual.at(*places) - calibration.correction.at(*places)))
    objects = calibration.objects.copy()
    objects["beta_m2_kg"] *= np.exp(-shift)
    correction = replace(calibration.correction, ln_factor=calibration.correction.ln_factor + shift)
    return replace(calibration, correction=correction, objects=objects, on_climatology=True)


def bounded(intervals: Records, spheres: Iterable[int], most: int) -> Records:
    """Return about `most` intervals at the most: every object's latest, and a sample's whole histories.

    The latest give each β, and the sample gives the density of the earlier years.
    """
    if len(intervals) <= most:
        return intervals
    ids, owner, counts = np.unique(intervals["norad_id"], return_inverse=True, return_counts=True)
    each = max(most // (2 * len(ids)), 1)
    latest = np.cumsum(counts)[owner] - np.arange(len(intervals)) <= each
    order = np.random.default_rng(0).permutation(len(ids))
    sampled = np.isin(ids, list(spheres))
    sampled[order[np.cumsum(np.maximum(counts - each, 0)[order]) <= most - latest.sum()]] = True
    return intervals[latest | sampled[owner]]


def write_spheres(calibration: Calibration, names: Mapping[int, str], path: Path) -> None:
    columns = list(calibration.spheres.dtype.names or ())
    rows = [(row[0], names.get(row[0]), *row[1:]) for row in calibration.spheres.tolist()]
    write_csv(path, [columns[0], "name", *columns[1:]], rows)


def _no_calibration(spheres: Mapping[int, float], density_model: str) -> Calibration:
    spread = np.tile(prior_spread(ALTITUDE_KNOTS_KM), (2, 1))
    correction = DensityCorrection(0.0, 1.0, ALTITUDE_KNOTS_KM, 0 * spread)
    return Calibration(
        correction, spread, np.empty(0, FITTED_DTYPE), *check_spheres(spheres, {}), density_model
    )
