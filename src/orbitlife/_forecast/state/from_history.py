"""An object's state from its element sets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import CleanHistory, clean
from orbitlife._ballistic.links import LINK_DTYPE, link_sets, linkable
from orbitlife._constants import REENTRY_ALTITUDE_KM
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.beta import with_beta
from orbitlife._forecast.state.doubts import MOST_THIN_SETS
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._forecast.state.shared_numbers import described, separate_objects
from orbitlife._forecast.state.subject import LATELY_DAYS, RECENT_DAYS, Subject, noted
from orbitlife._forecast.state.transfer import is_transfer, transfer_subject
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, to_mjd

# So many bad sets at the end are outliers. More mean that the object has left the limits.
_MOST_LAST_OUTLIERS = 2
# A more eccentric orbit can survive a perigee below the re-entry altitude.
_MOST_REENTRY_ECCENTRICITY = 0.02


def known_sets(sets: Records, as_of_mjd: float) -> Records:
    return sets[to_mjd(sets["epoch"]) <= as_of_mjd]


def screened_subject(
    sets: Records | None,
    futures: Futures,
    links: Records | None = None,
    given: tuple[float, float] | None = None,
    siblings: Sequence[int] = (),
) -> Subject:
    """`history_subject` without misdated sets and other objects' sets. None stands for an unread object."""
    if sets is None:
        return Subject("no_sets", ("no element set of this object could be read",))
    later = to_mjd(sets["epoch"]) > (plausible_end_mjd(sets) if len(sets) else np.inf)
    (*others, own), strays = separate_objects(sets[~later])
    # Links that run through another object's sets are of no use.
    subject = history_subject(own, futures, None if others or len(strays) else links, given, siblings)
    if later.any():
        first = sets["epoch"][later][0].astype("M8[D]")
        subject = noted(subject, f"{later.sum()} set(s) dated implausibly far ahead, from {first}, left out")
    if len(strays):
        subject = replace(subject, outlier_mjd=np.union1d(subject.outlier_mjd, to_mjd(strays["epoch"])))
        when = strays["epoch"][-1].astype("M8[D]")
        note = f"{len(strays)} set(s) of another orbit left out, the last of {when} at {described(strays)}"
        subject = noted(subject, note)
    return sharing_number(subject, own, len(others) + 1) if others else subject


def sharing_number(subject: Subject, own: Records, objects: int) -> Subject:
    """The subject, marked as one of several objects that have its number."""
    note = f"the number {own['norad_id'][0]} holds {objects} objects; this is the one at {described(own)}"
    return noted(subject, note, "shared_number")


def history_subject(
    sets: Records,
    futures: Futures,
    links: Records | None = None,
    given: tuple[float, float] | None = None,
    siblings: Sequence[int] = (),
) -> Subject:
    """The subject from one object's `known_sets`.

    `links` are any that exist already, `given` is β and its spread, and `siblings` were launched with it.
    """
    if len(sets) == 0:
        return Subject("no_sets", (f"no element set up to {format_date(futures.as_of_mjd)}",))
    if is_transfer(sets):
        subject = _with_power_noted(transfer_subject(sets, futures, given))
    else:
        subject = _low_orbit_subject(sets, futures, links, given, siblings)
    if subject.start is None:
        return subject
    return replace(subject, age_days=float(futures.as_of_mjd - subject.start.mjd))


def _low_orbit_subject(
    sets: Records,
    futures: Futures,
    links: Records | None,
    given: tuple[float, float] | None,
    siblings: Sequence[int],
) -> Subject:
    usable = sets[linkable(sets, futures.record.first_mjd, futures.as_of_mjd)]
    if len(usable) == 0 or np.sum(sets["epoch"] > usable["epoch"][-1]) > _MOST_LAST_OUTLIERS:
        return _refusal(sets[-1], futures)
    history = _cleaned(usable, links, futures)
    last_good_mjd = futures.as_of_mjd if history is None else history.last_good_mjd
    last = usable[np.argmin(np.abs(to_mjd(usable["epoch"]) - last_good_mjd))]
    subject = Subject("ok", start=MeanElements.from_sets(last))
    if last["epoch"] < sets["epoch"][-1]:
        when = sets["epoch"][-1].astype("M8[D]")
        subject = noted(subject, f"the set of {when} does not fit the history and is not the start")
    if history is not None:
        subject = replace(subject, outlier_mjd=history.outlier_mjd, powered_mjd=history.powered_mjd)
        if len(history.outlier_mjd):
            subject = noted(subject, f"{len(history.outlier_mjd)} outlying or cross-tagged set(s) left out")
        if history.good_sets <= MOST_THIN_SETS and given is None:
            note = f"{history.good_sets} sets cannot show free fall, as a burn between them can pass unseen"
            subject = noted(subject, note)
    if given is not None:
        subject = replace(subject, beta_m2_kg=given[0], beta_sd=given[1], beta_source="given")
    else:
        subject = with_beta(subject, last, history, futures, siblings)
    return _with_power_noted(subject)


def _cleaned(usable: Records, links: Records | None, futures: Futures) -> CleanHistory | None:
    mjd = to_mjd(usable["epoch"])
    links = np.empty(0, LINK_DTYPE) if links is None else links[links["end_mjd"] <= mjd[-1]]
    unlinked = usable[mjd >= links["end_mjd"].max(initial=0)]
    if len(unlinked) > 1:
        links = np.concatenate([links, link_sets(unlinked, futures.expected_sky)])
    return clean(links) if len(links) else None


def _with_power_noted(subject: Subject) -> Subject:
    if subject.days_since_powered >= LATELY_DAYS:
        return subject
    status = "manoeuvring" if subject.days_since_powered < RECENT_DAYS else "manoeuvred"
    if not np.isfinite(subject.beta_m2_kg):
        note = "it holds or changes its orbit and was never seen to fall freely; give its β"
        return noted(subject, note, status)
    when = format_date(subject.powered_mjd.max())
    return noted(subject, f"last powered on {when}; the forecast assumes no more burns", status)


def _refusal(last: np.void, futures: Futures) -> Subject:
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(last)
    if (reason := tracks.outside_limits(elements)) is None:
        return Subject(
            "no_weather", (f"the space weather starts on {format_date(futures.record.first_mjd)}",)
        )
    down = elements.perigee_km < REENTRY_ALTITUDE_KM and elements.eccentricity < _MOST_REENTRY_ECCENTRICITY
    return Subject("reentered" if down else "outside_limits", (reason,))
