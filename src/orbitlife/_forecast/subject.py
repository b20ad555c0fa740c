"""What is known of an object when its forecast starts: its orbit, its β, and how far to trust both."""

from dataclasses import dataclass, field, replace

import numpy as np

from orbitlife._arrays import Floats, Records
from orbitlife._ballistic.cleaning import (
    LEAST_PASSIVE_BETA_M2_KG,
    MOST_PASSIVE_BETA_M2_KG,
    CleanHistory,
    clean,
)
from orbitlife._ballistic.links import LINK_DTYPE, RADIATION_PER_BETA, link_sets, linkable
from orbitlife._ballistic.own_history import BetaFit, Evidence, quality
from orbitlife._constants import DAYS_PER_YEAR, REENTRY_ALTITUDE_KM
from orbitlife._forecast.futures import Futures
from orbitlife._propagation import averaged
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import format_date, to_mjd

# β is fitted with a memory of this many remaining lifetimes, within bounds.
_MEMORY_PER_LIFETIME = 1.0
_MEMORY_DAYS = (5.0, 11 * DAYS_PER_YEAR)
_PILOT_MEMORY_DAYS = 60.0
_RECENT_DAYS, _LATELY_DAYS = 45.0, 2 * DAYS_PER_YEAR
_STALE_SET_DAYS = 30.0

# Relative spreads of β, where no history measures one.
GIVEN_BETA_SD = 0.1
_BSTAR_SD, _BSTAR_MEMORY_DAYS = 0.5, 2.0
# How far β wanders from its past mean, in an object that was steady and in one that was not.
_WANDER_IF_STEADY, _WANDER_IF_RESTLESS = 0.02, 0.15


@dataclass(frozen=True)
class Subject:
    """With no `start` or no β there is no forecast, and the status says why.

    `fitted` holds the first and last day of the drag that gave β, and the fit's memory in days.
    """

    status: str
    notes: tuple[str, ...] = ()
    start: MeanElements | None = None
    beta_m2_kg: float = np.nan
    beta_sd: float = np.nan
    beta_source: str = ""
    fitted: tuple[float, float, float] | None = None
    anchored: bool = False
    quality: float = np.nan
    outlier_mjd: Floats = field(default_factory=lambda: np.empty(0))
    powered_mjd: Floats = field(default_factory=lambda: np.empty((0, 2)))


def given_subject(start: MeanElements, beta_m2_kg: float, beta_sd: float = GIVEN_BETA_SD) -> Subject:
    return Subject("ok", (), start, beta_m2_kg, beta_sd, "given")


def known_sets(sets: Records, as_of_mjd: float) -> Records:
    return sets[to_mjd(sets["epoch"]) <= as_of_mjd]


def history_subject(
    sets: Records,
    futures: Futures,
    links: Records | None = None,
    given: tuple[float, float] | None = None,
) -> Subject:
    """From one object's `known_sets`. `links` are any that exist already; `given` is β and its spread."""
    if len(sets) == 0:
        return Subject("no_sets", (f"no element set up to {format_date(futures.as_of_mjd)}",))
    usable = sets[linkable(sets, futures.record.first_mjd, futures.as_of_mjd)]
    # One bad set at the end is an outlier. More mean that the object has left the limits.
    if len(usable) == 0 or np.sum(sets["epoch"] > usable["epoch"][-1]) > 2:
        return _refusal(sets[-1], futures)
    links = (
        np.empty(0, LINK_DTYPE) if links is None else links[links["end_mjd"] <= to_mjd(usable["epoch"][-1])]
    )
    unlinked = usable[to_mjd(usable["epoch"]) >= links["end_mjd"].max(initial=0)]
    if len(unlinked) > 1:
        links = np.concatenate([links, link_sets(unlinked, futures.expected_sky)])
    history = clean(links) if len(links) else None
    last = (
        usable[-1]
        if history is None
        else usable[np.argmin(np.abs(to_mjd(usable["epoch"]) - history.last_good_mjd))]
    )
    subject = Subject("ok", start=MeanElements.from_sets(last))
    if last["epoch"] < sets["epoch"][-1]:
        subject = _noted(
            subject,
            f"the set of {sets['epoch'][-1].astype('M8[D]')} does not fit the history and is not the start",
        )
    if history is not None:
        subject = replace(subject, outlier_mjd=history.outlier_mjd, powered_mjd=history.powered_mjd)
        if len(history.outlier_mjd):
            subject = _noted(subject, f"{len(history.outlier_mjd)} outlying or cross-tagged set(s) left out")
    if given is not None:
        subject = replace(subject, beta_m2_kg=given[0], beta_sd=given[1], beta_source="given")
    else:
        subject = _with_beta(subject, last, history, futures)
    assert subject.start is not None
    if futures.assumptions.weather != "observed" and futures.as_of_mjd - subject.start.mjd > _STALE_SET_DAYS:
        subject = _noted(subject, f"the last set is {futures.as_of_mjd - subject.start.mjd:,.0f} days old")
    return subject


def _noted(subject: Subject, note: str, status: str | None = None) -> Subject:
    return replace(subject, notes=(*subject.notes, note), status=status or subject.status)


def _refusal(last: np.void, futures: Futures) -> Subject:
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(last)
    if (reason := averaged.outside_limits(elements)) is None:
        return Subject(
            "no_weather", (f"the space weather starts on {format_date(futures.record.first_mjd)}",)
        )
    down = elements.perigee_km < REENTRY_ALTITUDE_KM and elements.eccentricity < 0.02
    return Subject("reentered" if down else "outside_limits", (reason,))


def _with_beta(subject: Subject, last: np.void, history: CleanHistory | None, futures: Futures) -> Subject:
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
        return _noted(
            subject,
            "it holds or changes its orbit and was never seen to fall freely; give its β",
            "manoeuvring",
        )
    else:
        subject = _from_bstar(subject, last, futures)
    if since_powered_days < _LATELY_DAYS and np.isfinite(subject.beta_m2_kg):
        when = format_date(subject.powered_mjd[-1, 1])
        status = "manoeuvring" if since_powered_days < _RECENT_DAYS else "manoeuvred"
        subject = _noted(subject, f"last powered on {when}; the forecast assumes no more burns", status)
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
    track, _ = averaged.fly_track(
        sky, averaged.packed(start), pilot.beta_m2_kg, RADIATION_PER_BETA * pilot.beta_m2_kg, longest_mjd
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
        subject = _noted(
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
    drag_m = averaged.drag_integrals(futures.corrected_sky(False), before, start).drag_m[0]
    beta_m2_kg = float(bstar_fall_m_day(last) * _BSTAR_MEMORY_DAYS / drag_m)
    if not LEAST_PASSIVE_BETA_M2_KG <= beta_m2_kg <= MOST_PASSIVE_BETA_M2_KG:
        return _noted(
            subject, "neither the history nor B* shows a usable decay; give more sets or a β", "no_decay"
        )
    fitted = (before.mjd, start.mjd, _BSTAR_MEMORY_DAYS)
    subject = replace(
        subject, beta_m2_kg=beta_m2_kg, beta_sd=_BSTAR_SD, beta_source="bstar", fitted=fitted, quality=0.0
    )
    return _noted(
        subject,
        "β comes from one set's B* and may be off by a factor of two or more; give a history",
        "bstar_only",
    )
