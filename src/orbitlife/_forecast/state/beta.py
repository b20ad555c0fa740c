"""An object's β: from its own decay, from the catalogue, from its siblings or from B*."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orbitlife._ballistic.cleaning import CleanHistory
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.own_history import Evidence, quality
from orbitlife._ballistic.thrust import LEAST_PASSIVE_BETA_M2_KG, MOST_PASSIVE_BETA_M2_KG
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.doubts import BSTAR_SD, with_doubts
from orbitlife._forecast.state.subject import LATELY_DAYS, RECENT_DAYS, Subject, noted
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import format_date

# β is fitted with a memory of this many remaining lifetimes, within bounds.
_MEMORY_PER_LIFETIME = 1.0
_MEMORY_DAYS = (5.0, 11 * DAYS_PER_YEAR)
_PILOT_MEMORY_DAYS = 60.0
# About the span of the tracking that a set is fitted to.
_BSTAR_MEMORY_DAYS = 2.0
# How far β wanders from its past mean, in an object that was steady and in one that was not.
_WANDER_IF_STEADY, _WANDER_IF_RESTLESS = 0.02, 0.15
# Siblings are of one design if three in four of them lie within this factor of their median.
_LEAST_SIBLINGS, _SIBLING_FACTOR, _SIBLING_SHARE, _SIBLING_SD = 3, 1.5, 0.75, 0.4


def with_beta(
    subject: Subject,
    last: np.void,
    history: CleanHistory | None,
    futures: Futures,
    siblings: Sequence[int] = (),
) -> Subject:
    """The subject with the best β there is. B* is of no use under power, since it holds the thrust."""
    if history is not None and (fitted := _fitted(subject, last, history, futures)) is not None:
        return fitted
    if (listed := _from_catalogue(subject, int(last["norad_id"]), futures)) is not None:
        return listed
    if subject.days_since_powered < RECENT_DAYS:
        return _from_siblings(subject, siblings, futures) or subject
    return _from_bstar(subject, last, futures)


def _fitted(subject: Subject, last: np.void, history: CleanHistory, futures: Futures) -> Subject | None:
    assert subject.start is not None
    uncalibrated = futures.outruns_calibration(float(subject.start.mjd))
    futures = futures.uncalibrated if uncalibrated else futures
    start, calibration = subject.start, futures.calibration
    if len(history.intervals) == 0:
        return None
    end_mjd = float(history.intervals["end_mjd"][-1])
    anchored = (
        calibration is not None
        and calibration.correction.first_mjd < end_mjd < calibration.end_mjd + DAYS_PER_YEAR
    )
    sky = futures.corrected_sky(anchored)
    if calibration is None:
        evidence = Evidence.of(history.intervals, sky.density_correction)
    else:
        times = history.intervals["start_mjd"]
        covered = (times > calibration.correction.first_mjd) & (times < calibration.end_mjd)
        evidence = Evidence.of(history.intervals, sky.density_correction, covered)
    if (pilot := evidence.fit(_PILOT_MEMORY_DAYS)) is None:
        return None
    longest_mjd = start.mjd + _MEMORY_DAYS[1] / _MEMORY_PER_LIFETIME
    track, _ = tracks.fly_track(
        sky, tracks.packed(start), pilot.beta_m2_kg, RADIATION_PER_BETA * pilot.beta_m2_kg, longest_mjd
    )
    life_days = orbit_columns(track).mjd[-1] - start.mjd
    memory_days = float(np.clip(_MEMORY_PER_LIFETIME * life_days, *_MEMORY_DAYS))
    fit = evidence.fit(memory_days) or pilot
    stepped = start.mjd - fit.step_mjd < LATELY_DAYS
    wander = _WANDER_IF_RESTLESS if stepped or subject.days_since_powered < LATELY_DAYS else _WANDER_IF_STEADY
    subject = replace(
        subject,
        beta_m2_kg=fit.beta_m2_kg,
        beta_sd=float(np.hypot(fit.beta_sd, wander)),
        beta_source="history",
        fitted=(fit.start_mjd, end_mjd, memory_days),
        anchored=anchored,
        uncalibrated=uncalibrated,
        quality=quality(fit.scatter, len(evidence.intervals)),
    )
    if stepped:
        subject = noted(
            subject, f"β changed about {format_date(fit.step_mjd)}; only later sets are used", "beta_changed"
        )
    return with_doubts(subject, history, evidence, lambda: _from_bstar(subject, last, futures))


def _from_catalogue(subject: Subject, norad_id: int, futures: Futures) -> Subject | None:
    if futures.calibration is None:
        return None
    objects = futures.calibration.objects
    if len(rows := objects[objects["norad_id"] == norad_id]) == 0:
        return None
    row = rows[0]
    wander = _WANDER_IF_RESTLESS if subject.days_since_powered < LATELY_DAYS else _WANDER_IF_STEADY
    return replace(
        subject,
        beta_m2_kg=float(row["beta_m2_kg"]),
        beta_sd=float(np.hypot(row["beta_sd"], np.hypot(wander, row["scatter"] / 2))),
        beta_source="catalogue",
        anchored=True,
        quality=quality(row["scatter"], row["intervals"]),
    )


def _from_siblings(subject: Subject, siblings: Sequence[int], futures: Futures) -> Subject | None:
    """The median β of the launch's objects that a calibration saw fall, if they agree."""
    if futures.calibration is None or len(siblings) < _LEAST_SIBLINGS:
        return None
    objects = futures.calibration.objects
    betas = objects["beta_m2_kg"][np.isin(objects["norad_id"], siblings)]
    if len(betas) < _LEAST_SIBLINGS:
        return None
    median = float(np.median(betas))
    if np.mean(np.abs(np.log(betas / median)) < np.log(_SIBLING_FACTOR)) < _SIBLING_SHARE:
        return None
    subject = replace(
        subject, beta_m2_kg=median, beta_sd=_SIBLING_SD, beta_source="siblings", anchored=True, quality=0.0
    )
    return noted(
        subject, f"β is that of {len(betas)} objects of its launch, and holds if it is built like them"
    )


def _from_bstar(subject: Subject, last: np.void, futures: Futures) -> Subject:
    """The subject with the decay that the set's makers saw, divided by our drag, as its β."""
    assert subject.start is not None
    start = subject.start
    before = start.coasted(start.mjd - _BSTAR_MEMORY_DAYS)
    drag_m = tracks.drag_integrals(futures.corrected_sky(False), before, start).drag_m[0]
    beta_m2_kg = float(_stated_fall_m_day(last, start) * _BSTAR_MEMORY_DAYS / drag_m)
    if not LEAST_PASSIVE_BETA_M2_KG <= beta_m2_kg <= MOST_PASSIVE_BETA_M2_KG:
        return noted(
            subject, "neither the history nor B* shows a usable decay; give more sets or a β", "no_decay"
        )
    subject = replace(
        subject,
        beta_m2_kg=beta_m2_kg,
        beta_sd=BSTAR_SD,
        beta_source="bstar",
        fitted=(before.mjd, start.mjd, _BSTAR_MEMORY_DAYS),
        anchored=False,
        quality=0.0,
    )
    return noted(
        subject,
        "β comes from one set's B* and may be off by a factor of two or more; give a history",
        "bstar_only",
    )


def _stated_fall_m_day(last: np.void, start: MeanElements) -> float:
    """The fall by B*, or in a form that has none, by the field that holds half the mean motion's rate."""
    if last["bstar_per_earth_radius"] != 0:
        return bstar_fall_m_day(last)
    return float(4 / 3 * start.sma_m * last["mean_motion_dot_rev_day2"] / last["mean_motion_rev_day"])
