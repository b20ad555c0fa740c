"""Forecasts for the objects in some element sets, or for a planned orbit."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from orbitlife._arrays import Records
from orbitlife._elements.identifiers import is_placeholder, launch_mates
from orbitlife._elements.sets import ElementSets, by_object, set_key
from orbitlife._errors import InputError, describe_failure
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.futures.preparation import prepare_futures
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import checked_beta
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.results.rows import Batch, Prediction
from orbitlife._forecast.state.from_history import known_sets, screened_subject, sharing_number
from orbitlife._forecast.state.from_message import message_subject
from orbitlife._forecast.state.planned import given_subject, planned_elements
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._forecast.state.shared_numbers import separate_objects
from orbitlife._forecast.state.subject import Subject, given_beta_sd, noted
from orbitlife._time import today_mjd

# Called with the share of the work that is done.
Progress = Callable[[float], None]


class _Case(NamedTuple):
    norad_id: int | None
    name: str | None
    find_subject: Callable[[], Subject]


def predict_histories(
    elements: ElementSets,
    norad_ids: Sequence[int],
    beta_m2_kg: float | None,
    options: Options,
    keep_tracks: bool = False,
    progress: Progress | None = None,
) -> Batch:
    """A prediction for each of `norad_ids`, or else for every object and state that the files hold."""
    beta_m2_kg = None if beta_m2_kg is None else checked_beta(beta_m2_kg)
    ids = sorted(set(norad_ids)) or elements.named_ids()
    known = _known_histories(elements, ids, options)
    ends_mjd = [
        plausible_end_mjd(own) for sets in known.values() for own in separate_objects(sets)[0] if len(own)
    ]
    if not ends_mjd and not elements.states:
        raise InputError(
            f"there are no sets of object {', '.join(map(str, norad_ids))}"
            if norad_ids
            else "no element set could be read"
        )
    latest_mjd = max(ends_mjd or [state.mjd for state in elements.states])
    futures = prepare_futures(options, latest_mjd, len(ids))

    beta_sd = given_beta_sd(options.beta_sd)
    given = None if beta_m2_kg is None else (beta_m2_kg, beta_sd)
    cases = [case for key in ids for case in _cases(key, known.get(key), elements, futures, given)]
    cases += [
        _Case(None, state.name, partial(message_subject, state, beta_m2_kg, beta_sd))
        for state in elements.states
    ]
    predictions = [
        predicted(*case, futures, keep_tracks, _ticker(progress, futures, index, len(cases)))
        for index, case in enumerate(cases)
    ]
    return Batch(
        list(map(_aged_today, predictions)) if options.as_of is None else predictions, futures, options
    )


def _known_histories(elements: ElementSets, ids: Sequence[int], options: Options) -> dict[int, Records]:
    """The sets under each of the numbers, up to the as-of date."""
    histories = by_object(elements.with_rivals())
    as_of_mjd = np.inf if options.as_of is None else as_mjd(options.as_of, "the as-of date")
    known = {key: known_sets(histories[key], as_of_mjd) for key in ids if key in histories}
    if known and not any(map(len, known.values())):
        first = min(histories[key]["epoch"][0] for key in known).astype("M8[D]")
        raise InputError(f"the as-of date is {options.as_of}, but the first set is from {first}")
    return known


def _cases(
    norad_id: int,
    sets: Records | None,
    elements: ElementSets,
    futures: Futures,
    given: tuple[float, float] | None,
) -> list[_Case]:
    """A case for each object that has this number. Usually there is one."""
    siblings = () if futures.calibration is None else launch_mates(norad_id, elements.designators)
    objects, strays = separate_objects(elements.sets[:0] if sets is None else sets)
    if len(objects) < 2:
        find = partial(screened_subject, sets, futures, given=given, siblings=siblings)
        return [_Case(norad_id, elements.names.get(norad_id), find)]

    def find_one(own: Records) -> Subject:
        subject = sharing_number(screened_subject(own, futures, given=given), own, len(objects))
        return noted(subject, f"{len(strays)} set(s) fit none of them" if len(strays) else None)

    # Only a placeholder's sets keep their own names. Any other name is the latest set's.
    names = [elements.set_names.get(set_key(own[-1])) for own in objects]
    if not is_placeholder(norad_id):
        names[-1] = elements.names.get(norad_id)
    return [_Case(norad_id, name, partial(find_one, own)) for name, own in zip(names, objects, strict=True)]


def _aged_today(prediction: Prediction) -> Prediction:
    """The prediction with its start's age counted to today, in whole days. A start to come has none."""
    if (start := prediction.subject.start) is None:
        return prediction
    age_days = float(np.floor(today_mjd()) - np.floor(start.mjd))
    age_days = age_days if age_days >= 0 else np.nan
    return replace(prediction, subject=replace(prediction.subject, age_days=age_days))


def predict_orbit(
    orbit: Orbit,
    beta_m2_kg: float,
    options: Options,
    keep_tracks: bool = False,
    progress: Progress | None = None,
    futures: Futures | None = None,
) -> Batch:
    subject = given_subject(planned_elements(orbit), checked_beta(beta_m2_kg), given_beta_sd(options.beta_sd))
    futures = futures or prepare_futures(options, as_mjd(orbit.epoch, "the epoch"))
    prediction = predicted(
        None, None, lambda: subject, futures, keep_tracks, _ticker(progress, futures, 0, 1)
    )
    return Batch([prediction], futures, options, orbit)


def predicted(
    norad_id: int | None,
    name: str | None,
    find_subject: Callable[[], Subject],
    futures: Futures,
    keep_tracks: bool = False,
    on_member: Callable[[], None] | None = None,
) -> Prediction:
    """The object's prediction. Whatever goes wrong with it becomes its status, so that a batch goes on."""
    try:
        subject = find_subject()
        if subject.start is None or not np.isfinite(subject.beta_m2_kg):
            return Prediction(norad_id, name, subject, None)
        return Prediction(
            norad_id, name, subject, fly_members(subject, futures, None, keep_tracks, on_member)
        )
    except Exception as error:
        return Prediction(norad_id, name, Subject("failed", (describe_failure(norad_id, error),)), None)


def _ticker(progress: Progress | None, futures: Futures, index: int, count: int) -> Callable[[], None] | None:
    if progress is None:
        return None
    members = futures.assumptions.members
    done = iter(range(1, members + 1))
    return lambda: progress((index + next(done) / members) / count)
