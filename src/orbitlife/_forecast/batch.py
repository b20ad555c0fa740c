"""Forecasts for the objects in some element sets, or for a planned orbit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from orbitlife._arrays import Records
from orbitlife._checks import require_between
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._elements.sets import ElementSets
from orbitlife._errors import InputError
from orbitlife._forecast.futures import Futures
from orbitlife._forecast.prediction import Prediction, predicted
from orbitlife._forecast.request import Options, Orbit, as_mjd
from orbitlife._forecast.setting import plausible_end_mjd, prepare_futures
from orbitlife._forecast.subject import GIVEN_BETA_SD, Subject, given_subject, history_subject, known_sets
from orbitlife._propagation.averaged import outside_limits
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import to_mjd

# Called with the share of the work that is done.
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Batch:
    predictions: list[Prediction]
    futures: Futures
    options: Options

    def rows(self) -> list[dict[str, object]]:
        ending = self.options.end_of_mission
        ending_mjd = None if ending is None else as_mjd(ending, "the end of the mission")
        return [prediction.row(self.futures, ending_mjd) for prediction in self.predictions]


def predict_histories(
    elements: ElementSets,
    norad_ids: Sequence[int],
    beta_m2_kg: float | None,
    options: Options,
    keep_tracks: bool = False,
    progress: Progress | None = None,
) -> Batch:
    """A prediction for each of `norad_ids`, or else for every object that the files name."""
    given = None if beta_m2_kg is None else (checked_beta(beta_m2_kg), GIVEN_BETA_SD)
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


def predict_orbit(
    orbit: Orbit,
    beta_m2_kg: float,
    options: Options,
    keep_tracks: bool = False,
    progress: Progress | None = None,
    futures: Futures | None = None,
) -> Batch:
    subject = given_subject(planned_elements(orbit), checked_beta(beta_m2_kg))
    futures = futures or prepare_futures(options, as_mjd(orbit.epoch, "the epoch"))
    prediction = predicted(
        None, None, lambda: subject, futures, keep_tracks, _ticker(progress, futures, 0, 1)
    )
    return Batch([prediction], futures, options)


def planned_elements(orbit: Orbit) -> MeanElements:
    angles = np.radians([orbit.inclination_deg, orbit.raan_deg, orbit.arg_perigee_deg])
    elements = MeanElements(
        as_mjd(orbit.epoch, "the epoch"),
        EARTH_RADIUS_M + orbit.altitude_km * 1e3,
        orbit.eccentricity,
        *angles,
    )
    if (reason := outside_limits(elements)) is not None:
        raise InputError(reason)
    return elements


def checked_beta(beta_m2_kg: float) -> float:
    require_between("β", beta_m2_kg, 1e-6, 100, "m²/kg")
    return float(beta_m2_kg)


def _ticker(progress: Progress | None, futures: Futures, index: int, count: int) -> Callable[[], None] | None:
    if progress is None:
        return None
    members = futures.assumptions.members
    done = iter(range(1, members + 1))
    return lambda: progress((index + next(done) / members) / count)
