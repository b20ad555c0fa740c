"""An object's state from its element sets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import CleanHistory, clean
from orbitlife._ballistic.links import LINK_DTYPE, link_sets, linkable
from orbitlife._constants import REENTRY_ALTITUDE_KM
from orbitlife._forecast.case import Beta
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.state.beta import MOST_THIN_SETS, with_estimated_beta
from orbitlife._forecast.state.initial_state import LATELY_DAYS, RECENT_DAYS, InitialState, noted
from orbitlife._forecast.state.screening import (
    MOST_LAST_OUTLIERS,
    described,
    plausible_end_mjd,
    separate_objects,
)
from orbitlife._forecast.state.transfer import is_transfer, transfer_state
from orbitlife._propagation.mean_elements import MeanElements, outside_limits
from orbitlife._time import format_date, to_mjd

# A more eccentric orbit can survive a perigee below the re-entry altitude.
_MOST_REENTRY_ECCENTRICITY = 0.02


def screened_state(
    sets: Records | None,
    environment: Environment,
    links: Records | None = None,
    given: Beta | None = None,
    siblings: Sequence[int] = (),
    object_type: str = "",
) -> InitialState:
    """`history_state` without misdated sets and other objects' sets. None stands for an unread object."""
    if sets is None:
        return InitialState("no_sets", ("no element set of this object could be read",))
    sets = environment.known_sets(sets)
    later = to_mjd(sets["epoch"]) > (plausible_end_mjd(sets) if len(sets) else np.inf)
    (*others, own), strays = separate_objects(sets[~later])
    # Links that run through another object's sets are of no use.
    state = history_state(
        own, environment, None if others or len(strays) else links, given, siblings, object_type
    )
    if later.any():
        first = sets["epoch"][later][0].astype("M8[D]")
        state = noted(state, f"{later.sum()} set(s) dated implausibly far ahead, from {first}, left out")
    if len(strays):
        state = replace(state, outlier_mjd=np.union1d(state.outlier_mjd, to_mjd(strays["epoch"])))
        when = strays["epoch"][-1].astype("M8[D]")
        note = f"{len(strays)} set(s) of another orbit left out, the last of {when} at {described(strays)}"
        state = noted(state, note)
    return sharing_number(state, own, len(others) + 1) if others else state


def sharing_number(state: InitialState, own: Records, objects: int) -> InitialState:
    """The state, marked as one of several objects that have its number."""
    note = f"the number {own['norad_id'][0]} holds {objects} objects; this is the one at {described(own)}"
    return noted(state, note, "shared_number")


def history_state(
    sets: Records,
    environment: Environment,
    links: Records | None = None,
    given: Beta | None = None,
    siblings: Sequence[int] = (),
    object_type: str = "",
) -> InitialState:
    """The state from one object's sets. `links` exist already, and `siblings` were launched with it.

    `object_type` is the SATCAT's, if known.
    """
    if len(sets := environment.known_sets(sets)) == 0:
        return InitialState("no_sets", (f"no element set up to {format_date(environment.as_of_mjd)}",))
    if to_mjd(sets["epoch"][-1]) < (first_mjd := environment.weather.first_mjd):
        return InitialState("no_weather", (f"the space weather starts on {format_date(first_mjd)}",))
    if is_transfer(sets):
        state = _with_power_noted(transfer_state(sets, environment, given))
    else:
        state = _low_orbit_state(sets, environment, links, given, siblings, object_type)
    if state.start is None:
        return state
    return replace(state, age_days=float(environment.as_of_mjd - state.start.mjd))


def _low_orbit_state(
    sets: Records,
    environment: Environment,
    links: Records | None,
    given: Beta | None,
    siblings: Sequence[int],
    object_type: str,
) -> InitialState:
    usable = sets[linkable(sets, environment.weather.first_mjd, environment.as_of_mjd)]
    if len(usable) == 0 or np.sum(sets["epoch"] > usable["epoch"][-1]) > MOST_LAST_OUTLIERS:
        return _refusal(sets[-1])
    history = _cleaned(usable, links, environment)
    last_good_mjd = environment.as_of_mjd if history is None else history.last_good_mjd
    last = usable[np.argmin(np.abs(to_mjd(usable["epoch"]) - last_good_mjd))]
    state = InitialState("ok", start=MeanElements.from_sets(last))
    if last["epoch"] < sets["epoch"][-1]:
        when = sets["epoch"][-1].astype("M8[D]")
        state = noted(state, f"the set of {when} does not fit the history and is not the start")
    if history is not None:
        state = replace(state, outlier_mjd=history.outlier_mjd, powered_mjd=history.powered_mjd)
        if len(history.outlier_mjd):
            state = noted(state, f"{len(history.outlier_mjd)} outlying or cross-tagged set(s) left out")
        if history.good_sets <= MOST_THIN_SETS and given is None:
            note = f"{history.good_sets} sets cannot show free fall, as a burn between them can pass unseen"
            state = noted(state, note)
    if given is not None:
        state = replace(state, beta=given)
    else:
        state = with_estimated_beta(state, last, history, environment, siblings, object_type)
    return _with_power_noted(state)


def _cleaned(usable: Records, links: Records | None, environment: Environment) -> CleanHistory | None:
    mjd = to_mjd(usable["epoch"])
    links = np.empty(0, LINK_DTYPE) if links is None else links[links["end_mjd"] <= mjd[-1]]
    unlinked = usable[mjd >= links["end_mjd"].max(initial=0)]
    if len(unlinked) > 1:
        links = np.concatenate([links, link_sets(unlinked, environment.expected_inputs)])
    return clean(links) if len(links) else None


def _with_power_noted(state: InitialState) -> InitialState:
    if state.days_since_powered >= LATELY_DAYS:
        return state
    status = "manoeuvring" if state.days_since_powered < RECENT_DAYS else "manoeuvred"
    if not np.isfinite(state.beta.m2_kg):
        note = "it holds or changes its orbit and was never seen to fall freely; give its β"
        return noted(state, note, status)
    when = format_date(state.powered_mjd.max())
    return noted(state, f"last powered on {when}; the forecast assumes no more burns", status)


def _refusal(last: np.void) -> InitialState:
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(last)
    reason = outside_limits(elements) or "the last sets cannot be followed from one to the next"
    down = elements.perigee_km < REENTRY_ALTITUDE_KM and elements.eccentricity < _MOST_REENTRY_ECCENTRICITY
    return InitialState("reentered" if down else "outside_limits", (reason,))
