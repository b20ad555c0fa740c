"""The climatology of the density model's error, from decades of sparse sets of passive objects.

    ln(fall / drag integral) = ln β(object) + climatology + that time's departure + noise

Only the product of β and density shows in an orbit, so bodies of listed mass and area fix the scale.
"""

from collections.abc import Mapping

import numpy as np
from scipy import linalg, sparse
from scipy.ndimage import gaussian_filter1d

from orbitlife._arrays import Floats, Records
from orbitlife._ballistic.calibration import matern
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._elements.sets import by_object
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.climatology import (
    ALTITUDE_KNOTS_KM,
    FLUX_KNOTS_SFU,
    Climatology,
    decades,
    hats,
    trend_shape,
)
from orbitlife._propagation.averaged.tracks import observed_inputs
from orbitlife._propagation.density_table import axes
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.mean_elements import MeanElements

# `flux_share` is each flux knot's share of the link's drag, and `mjd` the drag's mean time. `swing` is
# the mean flux over that of the years around, as a logarithm.
FALL_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("mjd", "f8"),
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
        ("ln_ratio", "f8"),
        ("noise", "f8"),
        ("altitude_km", "f8"),
        ("flux_share", "f4", (len(FLUX_KNOTS_SFU),)),
        ("swing", "f4"),
        ("plane", "f4", (5,)),
    ]
)

# Sets are subsampled to these spacings, by perigee, so that each fall stands well above their noise.
_SPACING_DAYS = ([450.0, 600, 750], [25.0, 85, 350])
_HIGHEST_PERIGEE_KM = 1100.0  # The highest knot of the table.
_MOST_ECCENTRICITY = 0.1  # So that a link's drag has one altitude.
_LONGEST_LINK_DAYS = 400.0  # Just over the widest spacing.
# Over more months and a deeper fall than these, the unseen path between two sets biases the drag integral.
_WELL_FOLLOWED_DAYS = 100.0
_DEEPEST_LONG_FALL_M = 25e3
_SET_NOISE_M = 15.0  # The error of one set's axis.
_LINK_SCATTER = 0.06  # The relative error of a link whose sets are exact.
# Sunlight outpulls the air on foil and flakes.
_MOST_BETA_M2_KG = 0.5
_SAMPLES_PER_LINK = 24

# The table's prior spread by height, and its correlation lengths in ln altitude and ln flux.
_TABLE_SPREAD = ([150.0, 300, 450], [0.001, 0.25, 0.35])
_TABLE_LENGTHS = (0.9, 1.0)
# A decade's decline at 400 km: Emmert (2015) measured 2 %, and Brown's (2024) model implies 4 to 8 %.
_TREND_PRIOR = (-0.04, 0.015)
# Two more effects are fitted only to keep them out of the table: that of the orbit's plane, and that the air
# follows swings of a few months less than it follows the cycle.
_PLANE_SPREAD = 0.05
_SWING_SPREAD = 1.0
_SWING_DAYS = 180.0  # The width of the mean that a swing is counted from.
# A time's departure is shared by all objects, so thousands of them do not fix the climatology by themselves.
# It has a spread and a memory in days for weeks of weather, and for years.
_DEPARTURE_ALTITUDES_KM = np.array([250.0, 400, 550, 700, 900, 1100])
_DEPARTURE_PARTS = ((0.095, 41.0), (0.07, 550.0))
_DEPARTURE_LENGTH = 1.0  # Its correlation length in ln altitude.
_DEPARTURE_STEP_DAYS = DAYS_PER_YEAR / 12
_LISTED_BETA_SD = 0.4
_CAUCHY_WIDTH = 2.0  # A miss of this many standard deviations halves the weight.
_ITERATIONS = 4  # Rounds of reweighting.


def long_falls(sets: Records, atmosphere: Atmosphere) -> Records:
    """Return the falls between subsampled sets, which are sorted by id and epoch, against the plain model."""
    weather, inputs = atmosphere.weather, observed_inputs(atmosphere)
    sets = sets[linkable(sets, weather.first_mjd, weather.end_mjd)]
    sets = sets[_subsampled(sets)]
    links = link_sets(sets, inputs)
    fall_m = links["start_sma_m"] - links["end_sma_m"]
    days = links["end_mjd"] - links["start_mjd"]
    followed = (days < _WELL_FOLLOWED_DAYS) | ((days < _LONGEST_LINK_DAYS) & (fall_m < _DEEPEST_LONG_FALL_M))
    used = followed & (fall_m > 0) & (links["drag_m"] > 0)
    links, fall_m = links[used], fall_m[used]
    falls = np.zeros(len(links), FALL_DTYPE)
    for name in ("norad_id", "start_mjd", "end_mjd", "altitude_km"):
        falls[name] = links[name]
    falls["ln_ratio"] = np.log(fall_m / links["drag_m"])
    falls["noise"] = np.hypot(_LINK_SCATTER, np.sqrt(2) * _SET_NOISE_M / fall_m)

    mjd, recorded_sfu = _sample_times(falls), day_columns(inputs.days).mean_flux_sfu
    day = (mjd - inputs.first_mjd).astype(int)
    flux_sfu = recorded_sfu[day]
    weight = _relative_density(inputs, flux_sfu, links["altitude_km"])
    falls["mjd"] = np.sum(weight * mjd, axis=1)
    falls["swing"] = np.sum(
        weight * np.log(recorded_sfu / gaussian_filter1d(recorded_sfu, _SWING_DAYS))[day], axis=1
    )
    for knot, unit in enumerate(np.eye(len(FLUX_KNOTS_SFU))):
        falls["flux_share"][:, knot] = np.sum(weight * np.interp(flux_sfu, FLUX_KNOTS_SFU, unit), axis=1)
    falls["plane"] = links["plane"]
    return falls


def fit_climatology(
    falls: Records, listed_betas: Mapping[int, float], density_model: str
) -> Climatology | None:
    """Return the fit, on the scale at which the median listed β is right; None if no listed body fell."""
    ids, owner = np.unique(falls["norad_id"], return_inverse=True)
    light = np.bincount(owner, falls["ln_ratio"]) / np.bincount(owner) > np.log(_MOST_BETA_M2_KG)
    falls = falls[~light[owner]]
    ids, owner = np.unique(falls["norad_id"], return_inverse=True)
    listed = np.log([listed_betas.get(norad_id, np.nan) for norad_id in ids.tolist()])
    known = np.isfinite(listed)
    if not known.any():
        return None
    design, prior_mean, prior = _design(falls)
    precision = np.linalg.inv(prior)
    member = sparse.csr_array((np.ones(len(falls)), (owner, np.arange(len(falls)))))
    observed = falls["ln_ratio"] - np.nan_to_num(listed)[owner]
    weight, anchor = falls["noise"] ** -2, known / _LISTED_BETA_SD**2
    for _ in range(_ITERATIONS):
        # Each object's own β is eliminated exactly.
        weighted = sparse.diags_array(weight) @ design
        total, own = member @ weight + anchor, member @ weighted
        normal = (design.T @ weighted - own.T @ sparse.diags_array(1 / total) @ own).toarray() + precision
        right = weighted.T @ observed - own.T @ (member @ (weight * observed) / total)
        solution = np.linalg.solve(normal, right + precision @ prior_mean)
        miss = observed - design @ solution
        offset = member @ (weight * miss) / total
        weight = _cauchy(miss - offset[owner], falls["noise"])
        anchor = known * _cauchy(offset, np.full(len(ids), _LISTED_BETA_SD))

    size, sd = len(ALTITUDE_KNOTS_KM) * len(FLUX_KNOTS_SFU), np.sqrt(np.diag(np.linalg.inv(normal)))
    departures = solution[size + 6 + len(_DEPARTURE_ALTITUDES_KM) :].reshape(len(_DEPARTURE_ALTITUDES_KM), -1)
    # What all the years share belongs to the table.
    shared = np.median(offset[known]) + np.interp(
        ALTITUDE_KNOTS_KM, _DEPARTURE_ALTITUDES_KM, departures.mean(axis=1)
    )
    shared[0] = 0
    years = np.convolve(departures[1:3].mean(axis=0), np.ones(12) / 12, "valid")
    return Climatology(
        density_model,
        solution[:size].reshape(len(ALTITUDE_KNOTS_KM), -1) + shared[:, None],
        sd[:size].reshape(len(ALTITUDE_KNOTS_KM), -1),
        float(solution[size]),
        float(sd[size]),
        float(years.std()),
        len(ids),
        float(falls["start_mjd"].min()),
        float(falls["end_mjd"].max()),
    )


def fitted_ln_betas(falls: Records, climatology: Climatology) -> dict[int, float]:
    """Return each object's median ln β under a climatology, from its falls that stand clear of the noise."""
    ln_betas = {}
    for norad_id, own in by_object(falls[falls["noise"] < 2 * _LINK_SCATTER]).items():
        by_level = np.sum(
            hats(own["altitude_km"], ALTITUDE_KNOTS_KM) @ climatology.ln_factor * own["flux_share"], axis=1
        )
        by_year = climatology.secular_trend * decades(own["mjd"]) * trend_shape(own["altitude_km"])
        ln_betas[norad_id] = float(np.median(own["ln_ratio"] - by_level - by_year))
    return ln_betas


def _subsampled(sets: Records) -> list[int]:
    elements = MeanElements.from_sets(sets)
    near = np.flatnonzero(
        (elements.perigee_km < _HIGHEST_PERIGEE_KM) & (elements.eccentricity < _MOST_ECCENTRICITY)
    )
    spacing_days = np.interp(elements.perigee_km[near], *_SPACING_DAYS)
    kept, last_id, due_mjd = [], None, 0.0
    columns = (near, sets["norad_id"][near], elements.mjd[near], spacing_days)
    for row, norad_id, mjd, days in zip(*(column.tolist() for column in columns), strict=True):
        if norad_id != last_id or mjd >= due_mjd:
            kept.append(row)
            last_id, due_mjd = norad_id, mjd + days
    return kept


def _sample_times(falls: Records) -> Floats:
    share = (np.arange(_SAMPLES_PER_LINK) + 0.5) / _SAMPLES_PER_LINK
    return falls["start_mjd"][:, None] + share * (falls["end_mjd"] - falls["start_mjd"])[:, None]


def _relative_density(inputs: DensityInputs, mean_flux_sfu: Floats, altitude_km: Floats) -> Floats:
    """Return each sample's share of its row's density, on days of typical heating."""
    fluxes, excesses, heatings, levels = (size - 1 for size in inputs.profile.shape)
    steady = inputs.profile[
        :, round(axes.excess_share(100, 100) * excesses), round(axes.heating_share(10) * heatings)
    ]
    flux, level = axes.flux_share(mean_flux_sfu), axes.altitude_share(altitude_km[:, None])
    density = np.exp(
        steady[
            np.round(np.clip(flux, 0, 1) * fluxes).astype(int), (np.clip(level, 0, 1) * levels).astype(int)
        ]
    )
    return density / density.sum(axis=1, keepdims=True, dtype=float)


def _design(falls: Records) -> tuple[sparse.csr_array, Floats, Floats]:
    """Return the terms and their prior mean and covariance: table, secular trend, plane, swing, times."""
    times = np.arange(
        falls["start_mjd"].min(), falls["end_mjd"].max() + _DEPARTURE_STEP_DAYS, _DEPARTURE_STEP_DAYS
    )
    steps = ((_sample_times(falls) - times[0]) // _DEPARTURE_STEP_DAYS).astype(int)
    rows = np.repeat(np.arange(len(falls)), _SAMPLES_PER_LINK)
    in_time = sparse.csr_array(
        (np.full(len(rows), 1 / _SAMPLES_PER_LINK), (rows, steps.ravel())), (len(falls), len(times))
    )
    heights = hats(falls["altitude_km"], _DEPARTURE_ALTITUDES_KM)

    def products(first: Floats, second: Floats) -> sparse.csr_array:
        return sparse.hstack([sparse.csr_array(column[:, None] * second) for column in first.T])

    blocks = [
        products(hats(falls["altitude_km"], ALTITUDE_KNOTS_KM), falls["flux_share"]),
        sparse.csr_array(
            np.column_stack([decades(falls["mjd"]) * trend_shape(falls["altitude_km"]), falls["plane"]])
        ),
        sparse.csr_array(heights * falls["swing"][:, None]),
        sparse.hstack([sparse.diags_array(column) @ in_time for column in heights.T]),
    ]
    spread = np.interp(ALTITUDE_KNOTS_KM, *_TABLE_SPREAD)
    by_height = np.outer(spread, spread) * matern(np.log(ALTITUDE_KNOTS_KM) / _TABLE_LENGTHS[0])
    by_time = sum(sd**2 * np.exp(-np.abs(times[:, None] - times) / days) for sd, days in _DEPARTURE_PARTS)
    across_heights = matern(np.log(_DEPARTURE_ALTITUDES_KM) / _DEPARTURE_LENGTH)
    table = np.kron(by_height, matern(np.log(FLUX_KNOTS_SFU) / _TABLE_LENGTHS[1]))
    prior = linalg.block_diag(
        table,
        _TREND_PRIOR[1] ** 2,
        _PLANE_SPREAD**2 * np.eye(5),
        _SWING_SPREAD**2 * across_heights,
        np.kron(across_heights, by_time),
    )
    mean = np.zeros(len(prior))
    mean[len(table)] = _TREND_PRIOR[0]
    return sparse.hstack(blocks, format="csr"), mean, prior


def _cauchy(miss: Floats, sd: Floats) -> Floats:
    return 1 / (sd**2 + (miss / _CAUCHY_WIDTH) ** 2)
