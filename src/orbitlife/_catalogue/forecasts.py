"""A shard's forecasts."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from orbitlife._arrays import Records
from orbitlife._catalogue.histories import Histories
from orbitlife._catalogue.keeping import Keeping
from orbitlife._catalogue.kept_forecasts import last_sets, still_good
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._elements.sets import by_object
from orbitlife._errors import describe_failure
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.flights.exposure import Exposure
from orbitlife._forecast.flights.retimed import retimed_members
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.results.rows import FIELDS, Prediction
from orbitlife._forecast.state.from_history import screened_subject
from orbitlife._forecast.state.subject import Subject, noted
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_date, format_time, to_mjd

_log = logging.getLogger(__name__)

# A listed re-entry is of the right object if no set is this much later. Sets can be issued after the end.
_SETS_AFTER_DECAY_DAYS = 30.0
# A transfer orbit cannot be retimed, and a member of it costs as much as a whole low ensemble.
_TRANSFER_MEMBERS = 16
_QUANTILES = {"early_mjd": 0.05, "median_mjd": 0.5, "late_mjd": 0.95}
_COLUMNS = {key: kind for key, kind in FIELDS.items() if key not in ("norad_id", "name")}


def updated_forecasts(
    objects: pd.DataFrame,
    designators: Mapping[int, str],
    sets: Records,
    histories: Histories,
    futures: Futures,
    keeping: Keeping,
    earlier: pd.DataFrame | None,
) -> pd.DataFrame:
    """Return a row for each of `objects`, from `earlier` if that can stand. `designators` are everyone's."""
    now = last_sets(sets, objects, futures.as_of_mjd)
    kept = []
    if earlier is not None and keeping.follows(earlier.run_mjd.max()):
        kept.append(earlier.loc[still_good(earlier, now, keeping, histories.objects.revised_mjd)])
        now = now.drop(kept[0].index)
    _log.info("forecasting %d of %d objects", len(now), len(objects))
    made = _Forecaster(futures, designators, _first_start_mjd(now, futures)).forecasts(
        now, sets, histories.links.rows
    )
    return (
        pd.concat([*kept, made.assign(made_mjd=keeping.now_mjd)]).sort_index().assign(run_mjd=keeping.now_mjd)
    )


def _first_start_mjd(now: pd.DataFrame, futures: Futures) -> float:
    starts_mjd = now.last_set_mjd[~(now.last_set_mjd < now.down_mjd + _SETS_AFTER_DECAY_DAYS)].dropna()
    return max(min([futures.as_of_mjd, *starts_mjd]) - DAYS_PER_YEAR, futures.record.first_mjd)


class _Forecaster:
    def __init__(self, futures: Futures, designators: Mapping[int, str], first_start_mjd: float) -> None:
        self._futures, self._first_start_mjd = futures, first_start_mjd
        self._exposures: dict[Futures, Exposure] = {}
        launches = defaultdict(list)
        for norad_id, designator in designators.items():
            launches[designator.rstrip("ABCDEFGHJKLMNPQRSTUVWXYZ")].append(norad_id)
        self._mates = {key: mates for launch, mates in launches.items() if launch for key in mates}

    def forecasts(self, now: pd.DataFrame, sets: Records, links: Records) -> pd.DataFrame:
        """Return `now`, a part of `last_sets`, with each object's forecast."""
        own_sets, own_links = (
            by_object(rows[np.isin(rows["norad_id"], now.index)]) for rows in (sets, links)
        )
        rows = [
            self._row(norad_id, own_sets.get(norad_id), own_links.get(norad_id), down_mjd)
            for norad_id, down_mjd in now.down_mjd.items()
        ]
        columns = {
            key: np.array([row[key] for row in rows], float)
            if kind in (int, float)
            else np.array([row[key] or "" for row in rows], str)
            for key, kind in (_COLUMNS | dict.fromkeys(_QUANTILES, float)).items()
        }
        return now.assign(**columns)

    def _row(
        self, norad_id: int, sets: Records | None, links: Records | None, down_mjd: float
    ) -> dict[str, object]:
        futures, lifetimes = self._futures, None
        if np.isfinite(down_mjd) and (
            sets is None or to_mjd(sets["epoch"][-1]) < down_mjd + _SETS_AFTER_DECAY_DAYS
        ):
            return self._recorded(norad_id, sets, down_mjd) | dict.fromkeys(_QUANTILES)
        try:
            subject = screened_subject(sets, futures, links, siblings=self._mates.get(norad_id, ()))
            if np.isfinite(down_mjd):
                subject = noted(
                    subject, f"the SATCAT lists a re-entry on {format_date(down_mjd)}, but sets go on"
                )
            if subject.start is not None and np.isfinite(subject.beta_m2_kg):
                if subject.start.eccentricity > ECCENTRIC_ABOVE:
                    lifetimes = fly_members(subject, self._transfer_futures)
                else:
                    own = futures.uncalibrated if subject.uncalibrated else futures
                    lifetimes = retimed_members(subject, own, self._exposure(own))
        except Exception as error:
            subject = Subject("failed", (describe_failure(norad_id, error),))
        quantiles = {key: lifetimes and lifetimes.quantile_mjd(share) for key, share in _QUANTILES.items()}
        return Prediction(norad_id, None, subject, lifetimes).row(futures) | quantiles

    def _recorded(self, norad_id: int, sets: Records | None, down_mjd: float) -> dict[str, object]:
        with np.errstate(all="ignore"):
            start = None if sets is None else MeanElements.from_sets(sets[-1])
        subject = Subject("reentered", ("the date is the SATCAT's",), start)
        row = Prediction(norad_id, None, subject, None).row(self._futures)
        return row | {"kind": "record", "reentry": format_time(down_mjd), "outliers": None}

    def _exposure(self, futures: Futures) -> Exposure:
        if futures not in self._exposures:
            end_mjd = futures.as_of_mjd + futures.assumptions.horizon_years * DAYS_PER_YEAR
            self._exposures[futures] = Exposure(futures, self._first_start_mjd, end_mjd)
        return self._exposures[futures]

    @cached_property
    def _transfer_futures(self) -> Futures:
        futures = self._futures
        fewer = replace(futures.assumptions, members=min(futures.assumptions.members, _TRANSFER_MEMBERS))
        return Futures(futures.record, futures.calibration, futures.as_of_mjd, fewer)
