"""An ensemble of future Suns, from the record and the cycles that were known at its start.

A member begins as one of `FirstMonths`, and passes into one of `LaterYears`. Outlooks pull on the mean.
Both are chosen at the *anchor*, the start of the calendar quarter, so that from one day to the next a member
changes only by the news.
"""

import logging
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers
from orbitlife._environment.climatology import hats
from orbitlife._environment.weather import HALF_MEAN_DAYS, SpaceWeather
from orbitlife._kernels import kernel
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._sun.activity import (
    BASE_SFU,
    LEAST_FLUX_SFU,
    MOST_FLUX_SFU,
    activity_of,
    distance_squared_au,
    flux_at_1_au_sfu,
)
from orbitlife._sun.cycles import CYCLE_DAYS, QUARTER_DAYS, CycleRecord
from orbitlife._sun.first_months import REPLAYED_DAYS, FirstMonths
from orbitlife._sun.later_years import LaterYears
from orbitlife._sun.long_record import MATCHES
from orbitlife._sun.outlook_pull import outlook_activity

_log = logging.getLogger(__name__)

MEMBERS_IN_MEAN = 128
_MEAN_DAYS = 2 * HALF_MEAN_DAYS + 1
# A replay is paired with the later years that rank alike between these days, and is led to their level.
_JOINT_DAYS = (182, 548)
_JOINING_DAYS = np.array([90, 365, REPLAYED_DAYS])
_WEIGHT_OF_REPLAYS = 0.5  # in the ensemble's mean a year ahead, where the two forecast about equally well
_HEATING_LED_DAYS = 365  # by then the spots tell the storms better than the last storms do
# The golden section of the pairs of futures: steps of it cover them evenly, for any number of members.
_GOLDEN_STEP = 309


class _Series(NamedTuple):
    """What the kernel makes days of. `since_anchor` is the number of recorded days after the anchor."""

    last_flux_sfu: Floats
    replays: NDArray[np.float32]
    excess_sfu: Floats
    heating: Floats
    offset_days: Integers
    rotations: Floats
    storms: Floats
    since_anchor: int
    pull: Floats
    nearness: Floats


class SunEnsemble:
    """Members continue `record` from its last day. Each is the same however many others or days are asked.

    Members 2k and 2k + 1 have Suns of nearly one strength, and the Suns repeat after `MATCHES` members.
    """

    def __init__(self, record: SpaceWeather, past: CycleRecord, members: int, seed: int) -> None:
        self.start_mjd, self._first_mjd = record.end_mjd, record.first_mjd
        self._known = daily_indices(record)
        activity = activity_of(flux_at_1_au_sfu(record))
        heating = day_columns(self._known).heating.astype(float)
        if len(activity) < 3 * CYCLE_DAYS // 2:
            _log.warning(
                "the space weather known at the start shows no whole solar cycle; intervals are too narrow"
            )
            activity, heating = (
                np.pad(series, (2 * CYCLE_DAYS, 0), mode="symmetric") for series in (activity, heating)
            )
        since_anchor = int(self.start_mjd % QUARTER_DAYS)
        anchor, random = len(activity) - since_anchor, np.random.default_rng([seed, 0])
        first = FirstMonths(activity, heating, anchor, (random.random() + np.arange(MATCHES)) / MATCHES)
        self._later = LaterYears(activity, heating, anchor, self.start_mjd - since_anchor, past, random)
        pair, odd = np.divmod(np.arange(np.clip(members, MEMBERS_IN_MEAN, MATCHES)), 2)
        self._futures = (2 * (random.integers(MATCHES) + _GOLDEN_STEP * pair) + odd) % MATCHES

        quarter = (np.arange(*_JOINT_DAYS) / QUARTER_DAYS).astype(int)
        ranks = np.argsort(np.argsort(self._later.activity_at_anchor[:, quarter].mean(axis=1)))
        replays = first.replays(np.argsort(first.mean_activity(*_JOINT_DAYS))[ranks[self._futures]])
        quarters = self._later.quarters(self._futures, 8)
        quarter = ((np.arange(*_JOINT_DAYS) + since_anchor) / QUARTER_DAYS).astype(int)
        later = activity_of(quarters.excess_sfu + BASE_SFU)[:, quarter]
        gaps = (later - replays[0, :, slice(*_JOINT_DAYS)]).mean(axis=1)
        shifts = np.column_stack([0 * gaps, gaps - _WEIGHT_OF_REPLAYS * gaps[:MEMBERS_IN_MEAN].mean(), gaps])
        replays[0] = np.exp(replays[0] + shifts @ hats(np.arange(REPLAYED_DAYS), _JOINING_DAYS).T)
        # Left alone, a replay's storms return to the record's mean, which is too high for a weak cycle.
        later = quarters.heating[:, quarter].mean(axis=1) * self._later.storms.mean()
        ratios = later / replays[1, :MEMBERS_IN_MEAN, slice(*_JOINT_DAYS)].mean()
        replays[1] *= ratios[:, None] ** np.minimum(np.arange(REPLAYED_DAYS) / _HEATING_LED_DAYS, 1)

        last_sfu = np.pad(record.flux_sfu, (_MEAN_DAYS, 0), mode="edge")[-_MEAN_DAYS:]
        library = self._later.rotations, self._later.storms
        self._series = _Series(last_sfu, replays, *quarters, *library, since_anchor, np.ones(1), np.ones(0))
        wanted, weight = outlook_activity(record.outlooks, self.start_mjd)
        if len(weight):
            # A row holds the flux of the day before.
            mjd = self.start_mjd + np.arange(len(weight))
            ours_sfu = day_columns(self.mean_days(mjd[0] + 1, mjd[-1] + 2)).flux_sfu * distance_squared_au(
                mjd
            )
            pull = np.exp(weight * (wanted - activity_of(ours_sfu)))
            self._series = self._series._replace(pull=np.append(pull, 1.0))

    def days(self, members: Integers, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Return, for each member, rows as `daily_indices` gives them: recorded ones, then its own."""
        rows = np.empty((len(members), end_mjd - first_mjd, 4), np.float32)
        if first_mjd < self.start_mjd:
            recorded = np.maximum(np.arange(first_mjd, min(end_mjd, self.start_mjd)) - self._first_mjd, 0)
            rows[:, : len(recorded)] = self._known[recorded]
        # The last 40 recorded days get a centred mean that reaches into the member's future.
        if end_mjd > self.start_mjd - HALF_MEAN_DAYS:
            self._extend(end_mjd - self.start_mjd + _MEAN_DAYS)
            work = np.empty((2, rows.shape[1] + _MEAN_DAYS))
            _fill_days(self._series, members % MATCHES, int(first_mjd - self.start_mjd), rows, work)
        return rows

    def mean_days(self, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Return the recorded rows, then the members' mean."""
        joint_mjd = int(np.clip(self.start_mjd - HALF_MEAN_DAYS, first_mjd, end_mjd))
        (recorded,) = self.days(np.arange(1), first_mjd, joint_mjd)
        return np.vstack([recorded, self.days(np.arange(MEMBERS_IN_MEAN), joint_mjd, end_mjd).mean(axis=0)])

    def _extend(self, days: int) -> None:
        if days > len(self._series.nearness):
            days = max(days, 2 * len(self._series.nearness))
            self._series = self._series._replace(
                nearness=1 / distance_squared_au(self.start_mjd + np.arange(days)),
                **self._later.quarters(self._futures, int(days / QUARTER_DAYS) + 4)._asdict(),
            )


@kernel
def _fill_days(sun: _Series, members: Integers, first: int, rows: NDArray[np.float32], work: Floats) -> None:
    """Fill the rows that the future bears on. Days are counted from the record's end."""
    begin, end = max(first, -HALF_MEAN_DAYS), first + rows.shape[1]
    flux, heating, origin = work[0], work[1], begin - HALF_MEAN_DAYS - 1
    for index in range(len(members)):
        member = members[index]
        for day in range(origin, end + HALF_MEAN_DAYS):
            if day < 0:
                flux[day - origin] = sun.last_flux_sfu[day]
                continue
            if day < REPLAYED_DAYS:
                excess, heating[day - origin] = sun.replays[0, member, day], sun.replays[1, member, day]
            else:
                time = (day + sun.since_anchor) / QUARTER_DAYS
                quarter, before = int(time), int(time - 0.5)
                borrowed = day + sun.since_anchor + sun.offset_days[member, quarter]
                borrowed = min(max(borrowed, 0), len(sun.storms) - 1)
                early, late = sun.excess_sfu[member, before], sun.excess_sfu[member, before + 1]
                excess = sun.rotations[borrowed] * (early + (time - 0.5 - before) * (late - early))
                heating[day - origin] = sun.storms[borrowed] * sun.heating[member, quarter]
            at_1_au = BASE_SFU + excess * sun.pull[min(day, len(sun.pull) - 1)]
            flux[day - origin] = min(max(at_1_au, LEAST_FLUX_SFU), MOST_FLUX_SFU) * sun.nearness[day]
        total = 0.0
        for place in range(_MEAN_DAYS):
            total += flux[place]
        for day in range(begin, end):
            place, row = day - origin, day - first
            total += flux[place + HALF_MEAN_DAYS] - flux[place - HALF_MEAN_DAYS - 1]
            rows[index, row, 1] = total / _MEAN_DAYS
            if day >= 0:
                rows[index, row, 0], rows[index, row, 3] = flux[place - 1], 0.0
                rows[index, row, 2] = min(max(heating[place], 0.0), 1.0)
