"""Forecasts for the objects in some element sets, or for a planned orbit."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from orbitlife._elements.sets import ElementSets
from orbitlife._errors import InputError
from orbitlife._failures import describe_failure
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.futures.preparation import prepare_futures
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.inputs.options import Options
from orbitlife._forecast.inputs.orbit import Orbit
from orbitlife._forecast.inputs.spacecraft import checked_beta
from orbitlife._forecast.inputs.times import as_mjd
from orbitlife._forecast.results.rows import Batch, Prediction
from orbitlife._forecast.state.from_history import known_sets, screened_subject
from orbitlife._forecast.state.planned import given_subject, planned_elements
from orbitlife._forecast.state.screening import plausible_end_mjd
from orbitlife._forecast.state.subject import Subject, given_beta_sd

# Called with the share of the work that is done.
Progress = Callable[[float], None]


def predict_histories(
    elements: ElementSets,
    norad_ids: Sequence[int],
    beta_m2_kg: float | None,
    options: Options,
    keep_tracks: bool = False,
    progress: Progress | None = None,
) -> Batch:
    """A prediction for each of `norad_ids`, or else for every object that the files name."""
    given = None if beta_m2_kg is None else (checked_beta(beta_m2_kg), given_beta_sd(options.beta_sd))
    histories = dict(elements.histories())
    ids = sorted(set(norad_ids)) or elements.named_ids()
    as_of_mjd = np.inf if options.as_of is None else as_mjd(options.as_of, "the as-of date")
    known = {key: known_sets(histories[key], as_of_mjd) for key in ids if key in histories}
    if known and not any(map(len, known.values())):
        first = min(histories[key]["epoch"][0] for key in known).astype("M8[D]")
        raise InputError(f"the as-of date is {options.as_of}, but the first set is from {first}")
    ends_mjd = [plausible_end_mjd(sets) for sets in known.values() if len(sets)]
    if not ends_mjd:
        raise InputError(
            f"there are no sets of object {', '.join(map(str, norad_ids))}"
            if norad_ids
            else "no element set could be read"
        )
    futures = prepare_futures(options, max(ends_mjd), len(ids))

    predictions = [
        predicted(
            key,
            elements.names.get(key),
            partial(screened_subject, known.get(key), futures, given=given),
            futures,
            keep_tracks,
            _ticker(progress, futures, index, len(ids)),
        )
        for index, key in enumerate(ids)
    ]
    return Batch(predictions, futures, options)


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
    return Batch([prediction], futures, options)


def predicted(
    norad_id: int | None,
    name: str | None,
    find_subject: Callable[[], Subject],
    futures: Futures,
    keep_tracks: bool = False,
    on_member: Callable[[], None] | None = None,
) -> Prediction:
    """Whatever goes wrong with this object becomes its status, so that a batch goes on."""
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
