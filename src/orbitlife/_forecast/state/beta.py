"""An object's β: from its own decay, from the catalogue or from B*."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._ballistic.cleaning import CleanHistory
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.own_history import BetaFit, Evidence, quality
from orbitlife._ballistic.thrust import LEAST_PASSIVE_BETA_M2_KG, MOST_PASSIVE_BETA_M2_KG
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject, noted
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import format_date

# β is fitted with a memory of this many remaining lifetimes, within bounds.
_MEMORY_PER_LIFETIME = 1.0
_MEMORY_DAYS = (5.0, 11 * DAYS_PER_YEAR)
_PILOT_MEMORY_DAYS = 60.0
_RECENT_DAYS, _LATELY_DAYS = 45.0, 2 * DAYS_PER_YEAR
_BSTAR_SD, _BSTAR_MEMORY_DAYS = 0.5, 2.0
# How far β wanders from its past mean, in an object that was steady and in one that was not.
_WANDER_IF_STEADY, _WANDER_IF_RESTLESS = 0.02, 0.15


def with_beta(subject: Subject, last: np.void, history: CleanHistory | None, futures: Futures) -> Subject:
    """The object's own decay, else the catalogue's value, else B*."""
    assert subject.start is not None
    start, calibration = subject.start, futures.calibration
    since_powered_days = start.mjd - subject.powered_mjd[-1, 1] if len(subject.powered_mjd) else np.inf
    if history is not None and (fitted := _fitted(subject, history, futures)) is not None:
        subject = fitted
    elif calibration is not None and len(
        rows := calibration.objects[calibration.objects["norad_id"] == last["norad_id"]]
    ):
        row = rows[0]
        beta_sd = float(np.hypot(row["beta_sd"], np.hypot(_WANDER_IF_STEADY, row["scatter"] / 2)))
        subject = replace(
            subject,
            beta_m2_kg=float(row["beta_m2_kg"]),
            beta_sd=beta_sd,
            beta_source="catalogue",
            anchored=True,
        )
        subject = replace(subject, quality=quality(row["scatter"], row["intervals"]))
    elif since_powered_days < _RECENT_DAYS:
        return noted(
            subject,
            "it holds or changes its orbit and was never seen to fall freely; give its β",
            "manoeuvring",
        )
    else:
        subject = _from_bstar(subject, last, futures)
    if since_powered_days < _LATELY_DAYS and np.isfinite(subject.beta_m2_kg):
        when = format_date(subject.powered_mjd[-1, 1])
        status = "manoeuvring" if since_powered_days < _RECENT_DAYS else "manoeuvred"
        subject = noted(subject, f"last powered on {when}; the forecast assumes no more burns", status)
    return subject


def _fitted(subject: Subject, history: CleanHistory, futures: Futures) -> Subject | None:
    assert subject.start is not None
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
        evidence = Evidence.of(history.intervals)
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
    memory_days = float(np.clip(_MEMORY_PER_LIFETIME * (track[-1, 0] - start.mjd), *_MEMORY_DAYS))
    fit = evidence.fit(memory_days) or pilot
    subject = replace(
        subject,
        beta_m2_kg=fit.beta_m2_kg,
        beta_sd=float(np.hypot(fit.beta_sd, _wander(fit, start.mjd, subject.powered_mjd))),
        beta_source="history",
        fitted=(fit.start_mjd, end_mjd, memory_days),
        anchored=anchored,
        quality=quality(fit.scatter, len(evidence.intervals)),
    )
    if start.mjd - fit.step_mjd < _LATELY_DAYS:
        subject = noted(
            subject, f"β changed about {format_date(fit.step_mjd)}; only later sets are used", "beta_changed"
        )
    return subject


def _wander(fit: BetaFit, start_mjd: float, powered_mjd: Floats) -> float:
    restless = start_mjd - fit.step_mjd < _LATELY_DAYS or bool(np.any(start_mjd - powered_mjd < _LATELY_DAYS))
    return _WANDER_IF_RESTLESS if restless else _WANDER_IF_STEADY


def _from_bstar(subject: Subject, last: np.void, futures: Futures) -> Subject:
    """B* holds the decay that the set's makers saw, in SGP4's fixed atmosphere. Divide that by our drag."""
    assert subject.start is not None
    start = subject.start
    before = start.coasted(start.mjd - _BSTAR_MEMORY_DAYS)
    drag_m = tracks.drag_integrals(futures.corrected_sky(False), before, start).drag_m[0]
    beta_m2_kg = float(bstar_fall_m_day(last) * _BSTAR_MEMORY_DAYS / drag_m)
    if not LEAST_PASSIVE_BETA_M2_KG <= beta_m2_kg <= MOST_PASSIVE_BETA_M2_KG:
        return noted(
            subject, "neither the history nor B* shows a usable decay; give more sets or a β", "no_decay"
        )
    fitted = (before.mjd, start.mjd, _BSTAR_MEMORY_DAYS)
    subject = replace(
        subject, beta_m2_kg=beta_m2_kg, beta_sd=_BSTAR_SD, beta_source="bstar", fitted=fitted, quality=0.0
    )
    return noted(
        subject,
        "β comes from one set's B* and may be off by a factor of two or more; give a history",
        "bstar_only",
    )
