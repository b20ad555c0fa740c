"""An ensemble of future Suns, from the record and the cycles that were known at its start.

A member begins as one of `FirstMonths`, and passes into one of `LaterYears`. Outlooks pull on the mean.
"""

import logging

import numpy as np
from numpy.typing import NDArray

from orbitlife._environment.weather import HALF_MEAN_DAYS, SpaceWeather
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._sun.activity import activity_of, distance_squared_au, flux_at_1_au_sfu, flux_of
from orbitlife._sun.cycles import QUARTER_DAYS, CycleRecord
from orbitlife._sun.first_months import REPLAYED_DAYS, FirstMonths
from orbitlife._sun.later_years import CYCLE_DAYS, LaterYears
from orbitlife._sun.outlook_pull import outlook_activity

_log = logging.getLogger(__name__)

_MEMBERS_IN_MEAN = 128
# A replay is paired with the later years that rank alike over these quarters, and is led to their level.
_JOINT_QUARTERS = (2, 6)
_JOINING_DAYS = (90, 365, REPLAYED_DAYS)
# A year ahead the two forecast about equally well, so there each has this say in the ensemble's mean.
_SAY_OF_REPLAYS = 0.5
# Steps that cover 0 to 1 evenly, for any number of members.
_GOLDEN_STEP, _SILVER_STEP = 0.6180339887, 0.4142135624


class SunEnsemble:
    """Members continue `record` from its last day. Each is the same however many days are asked of it."""

    def __init__(self, record: SpaceWeather, past: CycleRecord, members: int, seed: int) -> None:
        self.start_mjd = record.end_mjd
        self._known = daily_indices(record)
        self._known_flux = record.flux_sfu[-2 * HALF_MEAN_DAYS - 1 :]
        self._first_mjd = record.first_mjd
        self._nearness = np.zeros(0, np.float32)
        activity, heating = (
            activity_of(flux_at_1_au_sfu(record)),
            day_columns(self._known).heating.astype(float),
        )
        if len(activity) < 3 * CYCLE_DAYS // 2:
            _log.warning(
                "the space weather known at the start shows no whole solar cycle; intervals are too narrow"
            )
            activity, heating = (
                np.pad(series, (2 * CYCLE_DAYS, 0), mode="symmetric") for series in (activity, heating)
            )

        random, member = np.random.default_rng([seed, 0]), np.arange(max(members, _MEMBERS_IN_MEAN))
        self._first = FirstMonths(activity, heating, (random.random() + _SILVER_STEP * member) % 1)
        self._later = LaterYears(
            activity, heating, self.start_mjd, past, (random.random() + _GOLDEN_STEP * member) % 1, random
        )
        early = self._first.means(*(int(QUARTER_DAYS * quarter) for quarter in _JOINT_QUARTERS))[:, 0]
        later = self._later.mean_activity(*_JOINT_QUARTERS)
        self._replays = np.argsort(early)[np.argsort(np.argsort(later))]
        gaps = later - early[self._replays]
        self._shifts = np.column_stack([0 * gaps, gaps - _SAY_OF_REPLAYS * gaps.mean(), gaps])

        wanted, weight = outlook_activity(record.outlooks, self.start_mjd)
        self._pull = np.zeros(0, np.float32)
        if len(weight):
            ours = np.mean(
                [flux_of(self._drawn(each, len(weight))[0]) for each in range(_MEMBERS_IN_MEAN)], axis=0
            )
            self._pull = (weight * (wanted - activity_of(ours))).astype(np.float32)

    def days(self, member: int, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Return rows as `daily_indices` gives them: recorded ones, then the member's."""
        return self._rows(
            *self._future(member, end_mjd - self.start_mjd + HALF_MEAN_DAYS), first_mjd, end_mjd
        )

    def expected_days(self, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Return the recorded rows, then the members' mean."""
        count = end_mjd - self.start_mjd + HALF_MEAN_DAYS
        flux_sfu, heating = np.mean(
            [self._future(member, count) for member in range(_MEMBERS_IN_MEAN)], axis=0
        )
        return self._rows(flux_sfu, heating, first_mjd, end_mjd)

    def _drawn(self, member: int, count: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Return a member's activity and heating."""
        replay = self._first.replay(self._replays[member], count)
        replay[:, 0] += np.interp(np.arange(len(replay)), _JOINING_DAYS, self._shifts[member])
        if count <= REPLAYED_DAYS:
            return replay[:, 0], replay[:, 1]
        activity, heating = self._later.days(member, count)
        activity[:REPLAYED_DAYS], heating[:REPLAYED_DAYS] = replay.T
        return activity, heating

    def _future(self, member: int, count: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Return a member's observed flux and heating."""
        count = max(count, 1)
        activity, heating = self._drawn(member, count)
        activity[: len(self._pull)] += self._pull[:count]
        if len(self._nearness) < count:
            self._nearness = (1 / distance_squared_au(self.start_mjd + np.arange(2 * count))).astype(
                np.float32
            )
        return flux_of(activity) * self._nearness[:count], heating

    def _rows(
        self, flux_sfu: NDArray[np.float32], heating: NDArray[np.float32], first_mjd: int, end_mjd: int
    ) -> NDArray[np.float32]:
        # The last 40 recorded days get a centred mean that reaches into the member's future.
        joint_mjd = self.start_mjd - HALF_MEAN_DAYS
        recorded = self._known[
            np.clip(np.arange(first_mjd, min(end_mjd, self.start_mjd)) - self._first_mjd, 0, None)
        ]
        rows = np.zeros((end_mjd - first_mjd, 4), np.float32)
        rows[: len(recorded)] = recorded
        columns = day_columns(rows)
        if end_mjd <= joint_mjd:
            return rows
        before = np.pad(self._known_flux, (2 * HALF_MEAN_DAYS + 1 - len(self._known_flux), 0), mode="edge")
        flux = np.concatenate([before, flux_sfu])
        total = np.cumsum(flux)
        mean = (total[2 * HALF_MEAN_DAYS + 1 :] - total[: -2 * HALF_MEAN_DAYS - 1]) / (2 * HALF_MEAN_DAYS + 1)
        mean_from = max(first_mjd, joint_mjd)
        columns.mean_flux_sfu[mean_from - first_mjd :] = mean[mean_from - joint_mjd : end_mjd - joint_mjd]
        ahead = slice(max(first_mjd - self.start_mjd, 0), max(end_mjd - self.start_mjd, 0))
        columns.flux_sfu[len(recorded) :] = flux[len(before) - 1 :][ahead]
        columns.heating[len(recorded) :] = np.clip(heating[ahead], 0, 1)
        return rows
