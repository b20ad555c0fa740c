"""An object's state from its element sets."""

from dataclasses import replace

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import (
    clean,
)
from orbitlife._ballistic.links import LINK_DTYPE, link_sets, linkable
from orbitlife._constants import REENTRY_ALTITUDE_KM
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.beta import with_beta
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._forecast.state.subject import Subject, noted
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, to_mjd

_STALE_SET_DAYS = 30.0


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
        subject = noted(
            subject,
            f"the set of {sets['epoch'][-1].astype('M8[D]')} does not fit the history and is not the start",
        )
    if history is not None:
        subject = replace(subject, outlier_mjd=history.outlier_mjd, powered_mjd=history.powered_mjd)
        if len(history.outlier_mjd):
            subject = noted(subject, f"{len(history.outlier_mjd)} outlying or cross-tagged set(s) left out")
    if given is not None:
        subject = replace(subject, beta_m2_kg=given[0], beta_sd=given[1], beta_source="given")
    else:
        subject = with_beta(subject, last, history, futures)
    assert subject.start is not None
    if futures.assumptions.weather != "observed" and futures.as_of_mjd - subject.start.mjd > _STALE_SET_DAYS:
        subject = noted(subject, f"the last set is {futures.as_of_mjd - subject.start.mjd:,.0f} days old")
    return subject


def _refusal(last: np.void, futures: Futures) -> Subject:
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(last)
    if (reason := tracks.outside_limits(elements)) is None:
        return Subject(
            "no_weather", (f"the space weather starts on {format_date(futures.record.first_mjd)}",)
        )
    down = elements.perigee_km < REENTRY_ALTITUDE_KM and elements.eccentricity < 0.02
    return Subject("reentered" if down else "outside_limits", (reason,))


def screened_subject(
    sets: Records | None,
    futures: Futures,
    links: Records | None = None,
    given: tuple[float, float] | None = None,
) -> Subject:
    """`history_subject` without the sets after `plausible_end_mjd`. None stands for an unread object."""
    if sets is None:
        return Subject("no_sets", ("no element set of this object could be read",))
    later = to_mjd(sets["epoch"]) > (plausible_end_mjd(sets) if len(sets) else np.inf)
    subject = history_subject(sets[~later], futures, links, given)
    if not later.any():
        return subject
    first = sets["epoch"][later][0].astype("M8[D]")
    note = f"{later.sum()} set(s) dated implausibly far ahead, from {first}, left out"
    return replace(subject, notes=(*subject.notes, note))
