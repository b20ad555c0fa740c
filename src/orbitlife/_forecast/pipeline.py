"""Forecasts for the objects in some element sets, or for a planned orbit."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from orbitlife._arrays import Records
from orbitlife._elements.identifiers import is_placeholder, launch_mates
from orbitlife._elements.sets import ElementSets, by_object, set_key
from orbitlife._errors import InputError, describe_failure
from orbitlife._forecast.case import Beta, planned_elements
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.environment.sources import environment_for
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.flights.lifetimes import Heights
from orbitlife._forecast.flights.retiming import is_retimable
from orbitlife._forecast.inputs.options import Options, option_mjd
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.results.crossings import crossing_mjd
from orbitlife._forecast.results.rows import Batch, Prediction
from orbitlife._forecast.state.initial_state import InitialState, noted
from orbitlife._progress import tracked
from orbitlife._time import format_date, to_mjd, today_mjd

_log = logging.getLogger(__name__)

_TRACKS_KEPT = 250  # enough for a smooth fan, and little to hold for each of thousands of objects

# An object's id and name, and how to find its state.
_Object = tuple[int | None, str | None, Callable[[], InitialState]]


def predict_orbit(
    orbit: Orbit,
    beta_m2_kg: float,
    environment: Environment,
    *,
    keep_tracks: bool,
    crossings_km: tuple[float, ...] = (),
) -> Batch:
    beta = Beta.given(beta_m2_kg, environment.options.beta_sd)
    state = InitialState("ok", start=planned_elements(orbit), beta=beta)
    prediction = predicted(
        None, None, lambda: state, environment, keep_tracks=keep_tracks, crossings_km=crossings_km
    )
    return Batch([prediction], environment, orbit, crossings_km=crossings_km)


def predict_histories(
    elements: ElementSets,
    norad_ids: Sequence[int],
    beta_m2_kg: float | None,
    options: Options,
    *,
    keep_tracks: bool = False,
    crossings_km: tuple[float, ...] = (),
) -> Batch:
    """A prediction for each of `norad_ids`, or else for every object and state that the files hold."""
    given = None if beta_m2_kg is None else Beta.given(beta_m2_kg, options.beta_sd)
    environment, objects = objects_in(elements, norad_ids, given, options)
    predictions = [
        predicted(*each, environment, keep_tracks=keep_tracks, crossings_km=crossings_km)
        for each in tracked(objects)
    ]
    if options.as_of is None:
        predictions = list(map(_aged_today, predictions))
    return Batch(predictions, environment, crossings_km=crossings_km)


def objects_in(
    elements: ElementSets,
    norad_ids: Sequence[int],
    given: Beta | None,
    options: Options,
    *,
    up_to_date: bool = False,
) -> tuple[Environment, list[_Object]]:
    """Return the environment as of the input's date, and each object that the input holds."""
    # Late, since a planned orbit needs none of the code that reads a history.
    from orbitlife._forecast.state.from_message import message_state
    from orbitlife._forecast.state.screening import plausible_end_mjd, separate_objects

    ids, histories = sorted(set(norad_ids)) or elements.named_ids(), by_object(elements.with_rivals())
    as_of_mjd = option_mjd(options, "as_of") or np.inf
    known = {
        key: sets[to_mjd(sets["epoch"]) <= as_of_mjd]
        for key in ids
        if (sets := histories.get(key)) is not None
    }
    if known and not any(map(len, known.values())):
        first = min(histories[key]["epoch"][0] for key in known).astype("M8[D]")
        raise InputError(f"the as-of date is {options.as_of}, but the first set is from {first}")
    if later := [each.mjd for each in elements.states if each.mjd > as_of_mjd]:
        _log.warning(
            "a state is dated %s, after the as-of date; it is flown as a plan", format_date(min(later))
        )
    ends_mjd = [
        plausible_end_mjd(own) for sets in known.values() for own in separate_objects(sets)[0] if len(own)
    ]
    if not ends_mjd and not elements.states:
        raise InputError(
            f"there are no sets of object {', '.join(map(str, norad_ids))}"
            if norad_ids
            else "no element set could be read"
        )
    latest_mjd = max(ends_mjd or [each.mjd for each in elements.states])
    environment = environment_for(options, latest_mjd, up_to_date=up_to_date)
    objects = [each for key in ids for each in _numbered(key, known.get(key), elements, environment, given)]
    objects += [
        (None, each.name, partial(message_state, each, given, options.beta_sd)) for each in elements.states
    ]
    return environment, objects


def predicted(
    norad_id: int | None,
    name: str | None,
    find_state: Callable[[], InitialState],
    environment: Environment,
    *,
    keep_tracks: bool = False,
    members_in_full: int | None = None,
    crossings_km: Sequence[float] = (),
) -> Prediction:
    """The object's prediction. Whatever goes wrong with it becomes its status, so that a batch goes on."""
    try:
        if (case := (state := find_state()).case) is None:
            return Prediction(norad_id, name, state, None)
        members = None if is_retimable(case.start) else members_in_full
        lifetimes = fly(case, environment, members=members, keep_tracks=keep_tracks or bool(crossings_km))
        crossings = {km: crossing_mjd(lifetimes, case.start, km) for km in crossings_km}
    except Exception as error:
        return Prediction(norad_id, name, InitialState("failed", (describe_failure(norad_id, error),)), None)
    if not keep_tracks:
        lifetimes = replace(lifetimes, tracks=None, corridor=None)
    elif lifetimes.tracks is not None:
        lifetimes = replace(
            lifetimes, tracks=Heights(*(each[:_TRACKS_KEPT].copy() for each in lifetimes.tracks))
        )
    return Prediction(norad_id, name, state, lifetimes, crossings)


def _numbered(
    norad_id: int, sets: Records | None, elements: ElementSets, environment: Environment, given: Beta | None
) -> list[_Object]:
    """Return each object that has this number. Usually there is one."""
    from orbitlife._forecast.state.from_history import screened_state, sharing_number
    from orbitlife._forecast.state.screening import separate_objects

    siblings = () if environment.calibration is None else launch_mates(norad_id, elements.designators)
    objects, strays = separate_objects(elements.sets[:0] if sets is None else sets)
    if len(objects) < 2:
        find = partial(screened_state, sets, environment, given=given, siblings=siblings)
        return [(norad_id, elements.names.get(norad_id), find)]

    def find_one(own: Records) -> InitialState:
        state = sharing_number(screened_state(own, environment, given=given), own, len(objects))
        return noted(state, f"{len(strays)} set(s) fit none of them" if len(strays) else None)

    # Only a placeholder's sets keep their own names. Any other name is the latest set's.
    names = [elements.set_names.get(set_key(own[-1])) for own in objects]
    if not is_placeholder(norad_id):
        names[-1] = elements.names.get(norad_id)
    return [(norad_id, name, partial(find_one, own)) for name, own in zip(names, objects, strict=True)]


def _aged_today(prediction: Prediction) -> Prediction:
    """The prediction with its start's age counted to today, in whole days. A start to come has none."""
    if (start := prediction.state.start) is None:
        return prediction
    age_days = float(today_mjd() - np.floor(start.mjd))
    return replace(
        prediction, state=replace(prediction.state, age_days=age_days if age_days >= 0 else np.nan)
    )
