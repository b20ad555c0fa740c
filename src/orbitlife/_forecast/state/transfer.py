"""The state of an object in a transfer or Molniya orbit, from its element sets."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.own_history import quality
from orbitlife._ballistic.thrust import LEAST_PASSIVE_BETA_M2_KG, MOST_PASSIVE_BETA_M2_KG
from orbitlife._ballistic.transfer_fit import TYPICAL_BETA_M2_KG, TransferHistory, fit_history
from orbitlife._ballistic.transfer_links import thinned
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject, noted
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import MeanElements, flyable, outside_limits
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import format_date

_FITTED_DAYS = 2 * DAYS_PER_YEAR
_MOST_LAST_OUTLIERS = 2
# In a transfer orbit's last weeks the sets' perigee is still too noisy, in air this steep, to take as it is.
_GRAZING_ECCENTRICITY, _GRAZING_PERIGEE_KM = 0.1, 200.0
# A set that follows such a gap, in the same plane and so much lower, is believed against the flight to it.
_BLIND_DAYS, _SAME_PLANE_DEG, _CLEAR_FALL_KM = 30.0, 1.5, 100.0
# Set on the development half of benchmarks/transfer_hindcast.py: how far β wanders from its fitted value,
# and the errors of a lone set's perigee and of the β that its B* gives.
_WANDER, _LONE_PERIGEE_SD_KM, _BSTAR_SD, _TYPICAL_SD = 0.1, 3.0, 0.5, 1.0
# Above this perigee, B* holds the Sun's and the Moon's doing rather than the air's. And if a history this
# long shows no drag, B* cannot know of any.
_HIGHEST_BSTAR_PERIGEE_KM, _TELLING_HISTORY_DAYS = 400.0, 20.0
# About the span of the tracking that a set is fitted to.
_BSTAR_DAYS = 2.0
# Sets that scatter more than this may be of the older kind, which lists the Sun's and the Moon's terms too.
_DOUBTFUL_SCATTER_KM = 8.0
# In fewer sets than this, or in such scattered ones, a jump does not prove a burn.
_LEAST_TRUSTED_SETS = 7
# No resonance lifts the axis this far.
_POWERED_RISE_KM = 200.0


def is_transfer(sets: Records) -> bool:
    """Return whether the last sets are too eccentric for the low orbits' cleaning and fit."""
    last = sets[-2 * _MOST_LAST_OUTLIERS - 1 :]
    eccentricity = np.median(last["eccentricity"])
    if not _GRAZING_ECCENTRICITY < eccentricity <= ECCENTRIC_ABOVE:
        return bool(eccentricity > ECCENTRIC_ABOVE)
    with np.errstate(all="ignore"):
        return bool(np.median(MeanElements.as_listed(last).perigee_km) < _GRAZING_PERIGEE_KM)


def transfer_subject(sets: Records, futures: Futures, given: tuple[float, float] | None = None) -> Subject:
    """Return the subject from one object's known sets, if `is_transfer`. `given` is β and its spread."""
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(sets)
    usable = np.flatnonzero(flyable(elements) & (elements.eccentricity > _GRAZING_ECCENTRICITY / 2))
    if len(usable) == 0 or len(sets) - 1 - usable[-1] > _MOST_LAST_OUTLIERS:
        return Subject(
            "outside_limits", (outside_limits(elements[-1]) or "the last sets are of another orbit",)
        )
    if elements.mjd[usable[-1]] < futures.record.first_mjd:
        return Subject(
            "no_weather", (f"the space weather starts on {format_date(futures.record.first_mjd)}",)
        )
    usable = usable[elements.mjd[usable] > elements.mjd[usable[-1]] - _FITTED_DAYS]
    usable = usable[thinned(elements.mjd[usable])]

    if len(usable) == 1:
        subject = Subject("ok", start=elements[usable[0]], perigee_sd_km=_LONE_PERIGEE_SD_KM)
    else:
        subject = _from_history(
            _best_fit(sets[usable], futures, None if given is None else given[0]), len(usable)
        )
        subject = _caught_up(subject, elements[usable[-1]])
    start = subject.start
    assert start is not None
    if start.mjd < elements.mjd[-1]:
        subject = noted(
            subject,
            f"the set of {format_date(elements.mjd[-1])} does not fit the history and is not the start",
        )
    if len(subject.outlier_mjd):
        subject = noted(subject, f"{len(subject.outlier_mjd)} outlying or cross-tagged set(s) left out")
    if given is not None:
        return replace(
            subject,
            beta_m2_kg=given[0],
            beta_sd=given[1],
            beta_source="given",
            fitted=None,
            ln_beta_per_perigee_km=0.0,
        )
    if subject.status == "manoeuvring" or subject.beta_source in ("history", "sunlight"):
        return subject
    if np.ptp(elements.mjd[usable]) < _TELLING_HISTORY_DAYS and start.perigee_km < _HIGHEST_BSTAR_PERIGEE_KM:
        last = sets[np.argmin(np.abs(elements.mjd - start.mjd))]
        if (estimated := _from_bstar(subject, last, futures)) is not None:
            return estimated
    if not np.isfinite(subject.beta_m2_kg):
        subject = replace(
            subject, beta_m2_kg=TYPICAL_BETA_M2_KG, beta_sd=_TYPICAL_SD, beta_source="typical", quality=0.0
        )
    return noted(subject, "the sets show no drag, so β is that of a typical stage, and may be far off")


def _caught_up(subject: Subject, last: MeanElements) -> Subject:
    """Return the subject moved on to its last set, if that was left out for falling fast unseen."""
    start = subject.start
    assert start is not None
    if (
        last.mjd - start.mjd < _BLIND_DAYS
        or abs(np.degrees(last.inclination_rad - start.inclination_rad)) > _SAME_PLANE_DEG
        or start.altitude_km - last.altitude_km < _CLEAR_FALL_KM
    ):
        return subject
    subject = replace(
        subject,
        start=last,
        outlier_mjd=subject.outlier_mjd[:-1],
        beta_sd=max(subject.beta_sd, _BSTAR_SD),
        perigee_sd_km=max(subject.perigee_sd_km, _LONE_PERIGEE_SD_KM),
        ln_beta_per_perigee_km=0.0,
    )
    return noted(subject, "the start is a lone set after a gap, across which the fitted β does not hold well")


def _best_fit(sets: Records, futures: Futures, given_beta_m2_kg: float | None) -> TransferHistory:
    sky = futures.corrected_sky(False)
    history = fit_history(sky, MeanElements.from_sets(sets), given_beta_m2_kg)
    if history.perigee.scatter_km < _DOUBTFUL_SCATTER_KM:
        return history
    other = fit_history(sky, MeanElements.as_listed(sets), given_beta_m2_kg)
    return other if other.perigee.scatter_km < 0.7 * history.perigee.scatter_km else history


def _from_history(history: TransferHistory, sets: int) -> Subject:
    drag, end_mjd = history.drag, float(history.start.mjd)
    trusted = sets >= _LEAST_TRUSTED_SETS and history.perigee.scatter_km < _DOUBTFUL_SCATTER_KM
    subject = Subject(
        "ok",
        start=history.start,
        outlier_mjd=history.outlier_mjd,
        powered_mjd=history.jump_mjd if trusted else np.empty((0, 2)),
        perigee_sd_km=float(np.hypot(drag.higher_sd_km, _LONE_PERIGEE_SD_KM / sets)),
    )
    if len(history.jump_mjd) and not trusted:
        when = format_date(history.jump_mjd.max())
        subject = noted(subject, f"the orbit jumps on {when}, by a burn or by the error of a set")
    if history.unexplained_rise_km > _POWERED_RISE_KM:
        return replace(subject, status="manoeuvring", powered_mjd=np.array([[end_mjd - 1, end_mjd]]))
    seen = np.isfinite(drag.first_mjd)
    return replace(
        subject,
        beta_m2_kg=drag.beta_m2_kg,
        beta_sd=float(np.hypot(drag.beta_sd, _WANDER)),
        beta_source="history" if seen else "sunlight" if drag.beta_sd < _TYPICAL_SD / 2 else "typical",
        fitted=(drag.first_mjd, end_mjd, history.memory_days) if seen else None,
        quality=quality(drag.scatter, drag.intervals) if seen else 0.0,
        ln_beta_per_perigee_km=drag.ln_beta_per_km,
        radiation_m2_kg=history.radiation_m2_kg,
    )


def _from_bstar(subject: Subject, last: np.void, futures: Futures) -> Subject | None:
    """Return the subject with the β that gives B*'s decay in our air, if a passive object can have it."""
    assert subject.start is not None
    start = subject.start
    # The orbit itself, and the same with its perigee 1 km higher.
    both = replace(start, eccentricity=start.eccentricity - np.array([0, 1e3]) / start.sma_m)
    before = both.coasted(start.mjd - _BSTAR_DAYS)
    drag_m, raised_m = tracks.drag_integrals(futures.corrected_sky(False), before[:], both[:]).drag_m
    beta_m2_kg = float(bstar_fall_m_day(last) * _BSTAR_DAYS / drag_m)
    if not LEAST_PASSIVE_BETA_M2_KG <= beta_m2_kg <= MOST_PASSIVE_BETA_M2_KG:
        return None
    subject = replace(
        subject,
        beta_m2_kg=beta_m2_kg,
        beta_sd=_BSTAR_SD,
        beta_source="bstar",
        quality=0.0,
        radiation_m2_kg=np.nan,
        ln_beta_per_perigee_km=float(np.log(drag_m / raised_m)),
    )
    note = "β comes from one set's B* and may be off by a factor of two or more; give a history"
    return noted(subject, note, "bstar_only")
