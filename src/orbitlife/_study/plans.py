"""What each satellite's job is to propagate, over which window, and the verification orbit in it.

A plan holds all that the job needs and nothing else, so the job runs again only if its results would change.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._ballistic.cleaning import INTERVAL_DTYPE
from orbitlife._config.study import FITTED_SCENARIOS, Group
from orbitlife._constants import MU_M3_S2
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._files.netcdf import array_dataset, array_in, combined, records_dataset, records_in
from orbitlife._formats.datasets import sets_dataset, sets_in, weather_dataset, weather_in
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._study.adjustment import Adjusted
from orbitlife._study.evidence import WindowEvidence
from orbitlife._study.history import History
from orbitlife._study.pairs import REENTERED_BELOW_KM, reentry_mjd
from orbitlife._study.roster import Omission
from orbitlife._study.waves import Estimate
from orbitlife._time import format_date, to_mjd

# The window opens at the last set before its nominal start, and SGP4 bridges from the nearest set to its end.
OLDEST_START_DAYS = 10.0
REACH_DAYS = 5.0

_ORBITS = 10
_SAMPLES = 24 * _ORBITS
# A run that is still up after this many windows is stopped, and scored as if it had just come down.
_LONGEST_REENTRY_WINDOWS = 4


@dataclass(frozen=True)
class Window:
    """`start_mjd` is the epoch of the set that runs start from. Later sets serve only to verify."""

    kind: str
    start_mjd: float
    end_mjd: float


def scored_window(history: History, group: Group, days: float) -> Window:
    """Return the window, or raise an InputError with the reason if the history does not cover it."""
    epochs = to_mjd(history.sets["epoch"])
    if group.kind == "in_orbit":
        end_mjd = float(to_mjd(np.datetime64(group.start))) + days
    elif np.isnan(end_mjd := reentry_mjd(history.sets)):
        raise InputError(
            f"its sets end on {format_date(epochs[-1])} above {REENTERED_BELOW_KM:g} km: no re-entry"
        )
    before = epochs[epochs <= end_mjd - days]
    if not len(before) or before[-1] < end_mjd - days - OLDEST_START_DAYS:
        opening = format_date(end_mjd - days)
        raise InputError(f"no set in the {OLDEST_START_DAYS:g} days before its window opens on {opening}")
    if np.abs(epochs - end_mjd).min() > REACH_DAYS:
        raise InputError(f"no set within {REACH_DAYS:g} days of its window's end on {format_date(end_mjd)}")
    history.weather.require(before[-1], end_mjd)
    return Window(group.kind, float(before[-1]), end_mjd)


def sets_of(window: Window, sets: Records) -> Records:
    """The starting set, and those of the verification orbit."""
    epochs = to_mjd(sets["epoch"])
    return sets[(epochs >= window.start_mjd) & (epochs <= window.end_mjd + REACH_DAYS)]


def averaging_days(sets: Records) -> float:
    return _ORBITS / float(sets["mean_motion_rev_day"][0])


def verification_sma_m(sets: Records, centre_mjd: float) -> float:
    """The osculating semi-major axis, averaged over the ten orbits about a time."""
    mjd = centre_mjd + np.linspace(-0.5, 0.5, _SAMPLES) * averaging_days(sets)
    states_m = sgp4_states(sets, mjd, REACH_DAYS + averaging_days(sets))
    if np.isnan(states_m).any():
        raise InputError(f"SGP4 gives no verification orbit on {format_date(centre_mjd)}")
    sma_m = 1 / (2 / np.linalg.norm(states_m[:, :3], axis=1) - (states_m[:, 3:] ** 2).sum(axis=1) / MU_M3_S2)
    # J2 swings the axis by 9 km. Without the taper, a period off by a thousandth would leave 9 m of that.
    return float(np.average(sma_m, weights=np.hanning(_SAMPLES)))


@dataclass(frozen=True)
class Run:
    """β holds at `reference_cd` if that is a number. In a fitted scenario it is yet to be found."""

    group: str
    scenario: str
    wave: int
    kind: str
    start_mjd: float
    end_mjd: float
    beta_m2_kg: float
    reference_cd: float = nan

    @property
    def window(self) -> Window:
        return Window(self.kind, self.start_mjd, self.end_mjd)

    @property
    def longest_days(self) -> float:
        return (self.end_mjd - self.start_mjd) * (_LONGEST_REENTRY_WINDOWS if self.kind == "reentry" else 1)


@dataclass(frozen=True)
class Plan:
    """`evidence` holds the intervals that the fitted scenarios may use in each window."""

    shape: str
    runs: list[Run]
    evidence: dict[Window, Records]
    sets: Records
    weather: SpaceWeather

    def to_dataset(self) -> xr.Dataset:
        return combined(
            records_dataset(run=(Run, self.runs)),
            records_dataset(window=(Window, list(self.evidence))),
            *(array_dataset(rows, f"evidence_{index}") for index, rows in enumerate(self.evidence.values())),
            sets_dataset(self.sets),
            weather_dataset(self.weather),
        ).assign_attrs(body_shape=self.shape)

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> "Plan":
        return cls(
            dataset.attrs["body_shape"],
            records_in(dataset, "run", Run),
            {
                window: array_in(dataset, f"evidence_{index}", INTERVAL_DTYPE)
                for index, window in enumerate(records_in(dataset, "window", Window))
            },
            sets_in(dataset),
            weather_in(dataset),
        )


@dataclass(frozen=True)
class Planner:
    groups: Mapping[str, Group]
    scenarios: Sequence[str]
    window_days: float
    baseline_beta_m2_kg: float
    weather: SpaceWeather
    evidence: WindowEvidence | None

    def plans(
        self,
        estimates: Sequence[Estimate],
        adjusted: Sequence[Adjusted],
        histories: Mapping[int, History],
        shapes: Mapping[int, str],
    ) -> tuple[dict[int, Plan], list[Omission]]:
        """A plan for each child with a window to be scored in, and the reasons for the runs left out."""
        adjustments = {(value.group, value.norad_id, value.scenario): value for value in adjusted}
        runs: dict[int, list[Run]] = defaultdict(list)
        omissions = []
        for estimate in estimates:
            group, norad_id = estimate.group, estimate.norad_id
            try:
                window = self._window(estimate, histories[norad_id])
            except InputError as reason:
                if estimate.source != "sphere":
                    omissions.append(Omission(group, norad_id, "", reason.cause))
                continue
            for scenario in self.scenarios:
                common = group, scenario, estimate.wave, window.kind, window.start_mjd, window.end_mjd
                if scenario in ("baseline", "estimated"):
                    beta_m2_kg = self.baseline_beta_m2_kg if scenario == "baseline" else estimate.beta_m2_kg
                    runs[norad_id].append(Run(*common, beta_m2_kg))
                elif scenario in FITTED_SCENARIOS:
                    runs[norad_id].append(Run(*common, nan))
                elif value := adjustments.get((group, norad_id, scenario)):
                    runs[norad_id].append(Run(*common, value.beta_m2_kg, value.cd))
        return {
            key: self._plan(shapes[key], own, histories[key]) for key, own in sorted(runs.items())
        }, omissions

    def _window(self, estimate: Estimate, history: History) -> Window:
        if estimate.wave == 0:
            raise InputError("it is a reference parent, and those are not scored")
        return scored_window(history, self.groups[estimate.group], self.window_days)

    def _plan(self, shape: str, runs: list[Run], history: History) -> Plan:
        windows = list(dict.fromkeys(run.window for run in runs))
        sets = np.unique(np.concatenate([sets_of(window, history.sets) for window in windows]))
        span = min(run.start_mjd for run in runs), max(run.start_mjd + run.longest_days for run in runs)
        evidence = {
            window: self.evidence.intervals(history.norad_id, window.start_mjd, window.end_mjd)
            for window in windows
            if self.evidence
        }
        return Plan(shape, runs, evidence, sets, self.weather.around(*span))
