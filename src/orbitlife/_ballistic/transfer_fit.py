"""β, radiation pressure and the true perigee, from an eccentric orbit's history.

The perigee's own course gives its height and the push of sunlight. The fall of the axis gives β times the
density at the perigee, and as the perigee rises and sinks, also how far the sets misplace it.
"""

from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.medians import SD_PER_MEDIAN_MISS, rolling_median, weighted_median
from orbitlife._ballistic.thrust import LEAST_PASSIVE_BETA_M2_KG, MOST_PASSIVE_BETA_M2_KG, running
from orbitlife._ballistic.transfer_links import (
    TransferLinks,
    directions,
    jumps,
    link_misses,
    outliers,
    transfer_links,
)
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._propagation.averaged.packing import orbit_columns, packed, unpacked, with_perigee
from orbitlife._propagation.averaged.tracks import fly_track
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.mean_elements import MeanElements

# What is assumed before any drag shows: a spent stage, give or take a factor of e, with heavy tails.
# Fragments have any β at all, so no value is less than a fiftieth as likely as the typical one.
TYPICAL_BETA_M2_KG = 0.02
_TYPICAL_LN_SD = 1.0
_LN_ANY_BETA_ODDS = np.log(0.02)
_LN_BETA = np.arange(np.log(LEAST_PASSIVE_BETA_M2_KG), np.log(MOST_PASSIVE_BETA_M2_KG), 0.02)
_DEGREES_OF_FREEDOM = 4

# The rest is set on the development half of benchmarks/transfer_hindcast.py.
_PERIGEE_BIAS_KM = 2.0  # How far the sets may misplace the perigee throughout.
_DENSITY_SCATTER = 0.15  # How far the density may be off in one interval.
_BIAS_SIGMAS = np.linspace(-3, 3, 19)
_INTERVALS_PER_MEMORY = 4
_INTERVAL_DAYS = (2.0, 30.0)
_LEAST_AXIS_NOISE_M = 300.0  # The error of the axis that averaging does not remove.
_AXIS_DRIFT_M_DAY = 20.0  # How it grows in flight.
# The spread of C_R/C_D, as a share.
_RADIATION_SD = 0.4
_LEAST_PERIGEE_NOISE_KM = 0.5  # The error of a good set's perigee.
_PERIGEE_ERROR_DAYS = 45.0  # How long such an error lasts.
_PERIGEE_DRIFT_KM_DAY = 0.01  # How fast the flown perigee may drift.
_PERIGEE_MEMORY_DAYS = 365.0
_SMOOTHED_SETS = 15

# β is fitted with a memory of this many remaining lifetimes, within bounds.
_MEMORY_PER_LIFETIME = 1.0
_MEMORY_DAYS = (8.0, 2 * DAYS_PER_YEAR)
_FIRST_MEMORY_DAYS = 180.0  # Until a lifetime is known.
_ROUNDS = 3  # Cleaning and fitting take turns, since each needs the other.
_LONG_GAP_DAYS = 90.0  # A longer link is a last resort for the perigee.
# Below this the trackers cannot keep up with the fall, and a sudden loss of height is no sign of a burn.
_PLUNGING_PERIGEE_KM = 180.0
# The start is the median of so many sets, each flown to the last one's epoch.
_SETS_IN_START = 7


@dataclass(frozen=True)
class PerigeeFit:
    """The smooth perigee at each set, the sets' scatter about it, and the C_R·A/m that its course shows."""

    perigee_km: Floats
    scatter_km: float
    radiation_m2_kg: float
    radiation_sd_m2_kg: float


@dataclass(frozen=True)
class DragFit:
    """`beta_sd` is relative, and holds if the perigee is `higher_km` above the smooth one.

    `first_mjd` is where the telling drag starts: NaN if none shows, and β is only assumed.
    """

    beta_m2_kg: float
    beta_sd: float
    higher_km: float
    higher_sd_km: float
    ln_beta_per_km: float
    first_mjd: float
    scatter: float
    intervals: int


def fit_perigee(
    mjd: Floats, listed_km: Floats, links: TransferLinks, barred: Flags, flown_radiation_m2_kg: float
) -> PerigeeFit:
    """Return the line through the perigee's summed misses: a level, a slight drift and sunlight's push."""
    misses_km = running(np.where(barred, 0, links.misses.perigee_km))
    age_days = mjd[-1] - mjd
    design = np.column_stack([np.ones(len(mjd)), age_days, running(np.where(barred, 0, links.sunlight_km))])
    # Sets close in time share their error, so together they count as one.
    crowd = np.sum(np.abs(mjd[:, None] - mjd) < _PERIGEE_ERROR_DAYS / 2, axis=1)
    worth = np.exp(-age_days / _PERIGEE_MEMORY_DAYS) / crowd
    prior = np.diag([0, _PERIGEE_DRIFT_KM_DAY**-2, MOST_PASSIVE_BETA_M2_KG**-2])
    left_km = misses_km - np.median(misses_km)
    for _ in range(6):
        scatter_km = max(
            SD_PER_MEDIAN_MISS * weighted_median(np.abs(left_km), worth), _LEAST_PERIGEE_NOISE_KM
        )
        weight = worth / (scatter_km**2 + left_km**2 / _DEGREES_OF_FREEDOM)
        covariance = np.linalg.inv(design.T * weight @ design + prior)
        terms = covariance @ (design.T * weight @ misses_km)
        left_km = misses_km - design @ terms
    # A short history can be fitted too well, and its sets' errors then hide in the terms.
    trust = np.sqrt(1 + 9 / np.sum(worth) ** 2)
    lasting_km = rolling_median(left_km, _SMOOTHED_SETS)
    # What noisy sets share for a while is their error. What good ones share is the flight's.
    noise_km = np.maximum(
        SD_PER_MEDIAN_MISS * rolling_median(np.abs(left_km - lasting_km), _SMOOTHED_SETS), scatter_km
    )
    believed = 1 / (1 + (noise_km / (4 * _LEAST_PERIGEE_NOISE_KM)) ** 2)
    return PerigeeFit(
        listed_km - left_km + believed * lasting_km,
        scatter_km,
        flown_radiation_m2_kg + terms[2],
        trust * np.sqrt(covariance[2, 2]),
    )


def fit_drag(
    mjd: Floats, links: TransferLinks, barred: Flags, perigee: PerigeeFit, memory_days: float
) -> DragFit:
    """Return the posterior of β and of the perigee's error, found on a grid. Evidence fades with its age."""
    interval_days = np.clip(memory_days / _INTERVALS_PER_MEMORY, *_INTERVAL_DAYS)
    age_days = mjd[-1] - mjd[1:]
    _, interval = np.unique(age_days // interval_days, return_inverse=True)

    def total(values: Floats) -> Floats:
        return np.bincount(interval, np.where(barred, 0, values)).astype(float)

    fall_m, drag_m, days = total(links.fall_m), total(links.drag_m) + 1e-9, total(np.diff(mjd))
    per_km = total(links.drag_m * links.drag_per_km) / drag_m
    worth = np.exp(-total(age_days * np.diff(mjd)) / (days + 1e-9) / memory_days) * (days > 0)
    noise_m = np.hypot(axis_noise_m(links), _AXIS_DRIFT_M_DAY * days)

    bias_km = np.hypot(_PERIGEE_BIAS_KM, perigee.scatter_km / 2) * _BIAS_SIGMAS
    beta = np.exp(_LN_BETA)
    expected_m = beta[:, None, None] * (drag_m * np.exp(-bias_km[:, None] * per_km))
    # The spread is the geometric mean's, so that too much drag and too little are equally unlikely.
    spread_m = np.sqrt(noise_m**2 + _DENSITY_SCATTER**2 * expected_m * np.maximum(fall_m, noise_m))
    ln_odds = _ln_student((fall_m - expected_m) / spread_m) @ worth - _BIAS_SIGMAS**2 / 2
    assumed = np.logaddexp(
        _ln_student((_LN_BETA - np.log(TYPICAL_BETA_M2_KG)) / _TYPICAL_LN_SD), _LN_ANY_BETA_ODDS
    )
    usual = RADIATION_PER_BETA * beta
    sunlight_sd = np.hypot(perigee.radiation_sd_m2_kg, _RADIATION_SD * usual)
    ln_odds += (assumed + _ln_student((perigee.radiation_m2_kg - usual) / sunlight_sd) - np.log(sunlight_sd))[
        :, None
    ]

    odds = np.exp(ln_odds - ln_odds.max()).ravel()
    grid = np.array(np.meshgrid(_LN_BETA, bias_km, indexing="ij")).reshape(2, -1)
    ln_beta, higher_km = np.average(grid, axis=1, weights=odds)
    (beta_variance, shared), (_, higher_variance) = np.cov(grid, aweights=odds, ddof=0) + 1e-9 * np.eye(2)
    fitted_m = np.exp(ln_beta - higher_km * per_km) * drag_m
    telling = worth * (fitted_m > 2 * noise_m) * (fall_m > 2 * noise_m)
    misfit = np.abs(fall_m / fitted_m - 1)
    return DragFit(
        float(np.exp(ln_beta)),
        float(np.sqrt(max(beta_variance - shared**2 / higher_variance, 0))),
        float(higher_km),
        float(np.sqrt(higher_variance)),
        float(shared / higher_variance),
        float(mjd[np.argmax(telling[interval] > 0.05 * telling.max())]) if telling.any() else np.nan,
        SD_PER_MEDIAN_MISS * weighted_median(misfit[telling > 0], telling[telling > 0])
        if telling.any()
        else np.nan,
        int(np.count_nonzero(telling)),
    )


def likely_radiation_m2_kg(perigee: PerigeeFit, beta_m2_kg: float) -> float:
    """Return the C_R·A/m that agrees best with both the perigee's course and β."""
    usual = RADIATION_PER_BETA * beta_m2_kg
    share = 1 / (1 + (perigee.radiation_sd_m2_kg / (_RADIATION_SD * usual)) ** 2)
    return float(max(usual + share * (perigee.radiation_m2_kg - usual), usual / 10))


def axis_noise_m(links: TransferLinks) -> float:
    """Return the error of a difference between two sets' axes."""
    jitter_m = np.abs(np.diff(links.misses.sma_km)) * 1e3
    return float(
        np.hypot(_LEAST_AXIS_NOISE_M, np.median(jitter_m) if len(jitter_m) > 2 else 3 * _LEAST_AXIS_NOISE_M)
    )


def _ln_student(sigmas: Floats) -> Floats:
    return -(_DEGREES_OF_FREEDOM + 1) / 2 * np.log1p(sigmas**2 / _DEGREES_OF_FREEDOM)


@dataclass(frozen=True)
class TransferHistory:
    """`jump_mjd` has the two ends of each link across which the orbit changed for good."""

    start: MeanElements
    perigee: PerigeeFit
    drag: DragFit
    radiation_m2_kg: float
    memory_days: float
    outlier_mjd: Floats
    jump_mjd: Floats
    unexplained_rise_km: float


def fit_history(
    inputs: DensityInputs, elements: MeanElements, given_beta_m2_kg: float | None = None
) -> TransferHistory:
    """Return what two or more sets of one object say. A given β is flown in place of the fitted one."""
    everything = packed(elements)
    beta, memory_days = TYPICAL_BETA_M2_KG, _FIRST_MEMORY_DAYS
    radiation, smooth_km = RADIATION_PER_BETA * beta, elements.perigee_km
    for _ in range(_ROUNDS):
        kept = ~outliers(link_misses(inputs, everything, smooth_km, beta, radiation))
        if np.mean(kept) <= 0.5:
            kept[:] = True
        orbits, mjd = everything[kept], elements.mjd[kept]
        links = transfer_links(inputs, orbits, smooth_km[kept], beta, radiation)
        listed_km = elements.perigee_km[kept]
        plunging = (np.maximum(listed_km[:-1], listed_km[1:]) < _PLUNGING_PERIGEE_KM) & (
            np.diff(elements.sma_m[kept]) < 0
        )
        jumped = links.arrived & jumps(links.misses) & ~plunging
        barred = jumped | ~links.arrived
        # Across a long gap a wrong guess at sunlight leads far astray, so gaps are a last resort.
        gaps = np.diff(mjd) > _LONG_GAP_DAYS
        gaps &= np.sum(~gaps) >= _SETS_IN_START
        perigee = fit_perigee(mjd, listed_km, links, (barred & ~plunging) | gaps, radiation)
        # β must fit the drag at the perigee that the forecast will start from, not at the one just flown.
        raised_km = (perigee.perigee_km - smooth_km[kept])[:-1]
        links = replace(links, drag_m=links.drag_m * np.exp(-links.drag_per_km * raised_km))
        drag = fit_drag(mjd, links, barred, perigee, memory_days)
        beta = drag.beta_m2_kg * np.exp(-drag.higher_km * drag.ln_beta_per_km)
        radiation = likely_radiation_m2_kg(perigee, drag.beta_m2_kg)
        smooth_km = np.interp(elements.mjd, mjd, perigee.perigee_km)
        start = _start(orbits, links, barred, perigee.perigee_km[-1])
        flight, _ = fly_track(
            inputs, start, beta, radiation, mjd[-1] + _MEMORY_DAYS[1] / _MEMORY_PER_LIFETIME
        )
        memory_days = max(_MEMORY_PER_LIFETIME * (orbit_columns(flight).mjd[-1] - mjd[-1]), _MEMORY_DAYS[0])
    if given_beta_m2_kg is None:
        start = with_perigee(start, perigee.perigee_km[-1] + drag.higher_km)
    else:
        radiation = likely_radiation_m2_kg(perigee, given_beta_m2_kg)
    return TransferHistory(
        unpacked(start),
        perigee,
        drag,
        radiation,
        float(memory_days),
        elements.mjd[~kept],
        np.column_stack([mjd[:-1], mjd[1:]])[jumped],
        float(-np.sum(links.fall_m[~barred]) / 1e3),
    )


def _start(orbits: Floats, links: TransferLinks, barred: Flags, perigee_km: float) -> Floats:
    """Return the last orbit, less the error that it alone has."""
    since = max(len(orbits) - _SETS_IN_START, np.flatnonzero(barred).max(initial=-1) + 1)

    def own_error(misses: Floats) -> Floats:
        line = running(misses[since:])
        return line[-1] - np.median(line, axis=0)

    start = orbits[-1].copy()
    orbit = orbit_columns(start)
    # A miss of the axis may be the air's doing, so no more than the noise is taken off.
    noise_m = axis_noise_m(links)
    orbit.sma_m[...] -= np.clip(1e3 * own_error(links.misses.sma_km), -3 * noise_m, 3 * noise_m)
    toward_perigee, normal = np.split(directions(orbits[-1:])[0] - own_error(links.misses.directions), 2)
    orbit.normal[:] = normal / np.linalg.norm(normal)
    orbit.e_vector[:] = toward_perigee - (toward_perigee @ orbit.normal) * orbit.normal
    # The last set's place along its orbit is kept, wherever the node has gone.
    anomaly_rad = unpacked(orbits[-1]).mean_anomaly_rad
    return packed(replace(unpacked(with_perigee(start, perigee_km)), mean_anomaly_rad=anomaly_rad))
