"""An object's element sets with their filtered pairs: all that the later stages need to know of it."""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from orbitlife._arrays import Records
from orbitlife._config.study import Filters
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import describe_failure
from orbitlife._files.netcdf import array_dataset, array_in, combined
from orbitlife._formats.datasets import sets_dataset, sets_in, weather_dataset, weather_in
from orbitlife._study.pairs import PAIR_DTYPE, Verdict, filtered_pairs, gap_integrals_kg_s2, too_eccentric
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)

_WHY_DROPPED = {
    Verdict.NOT_DECAYING: "its mean motion does not rise",
    Verdict.NEAR_REENTRY: "its sets are too close to its re-entry",
    Verdict.TOO_ECCENTRIC: "its orbit is too eccentric",
    Verdict.POWERED: "it manoeuvres throughout",
}


@dataclass(frozen=True)
class History:
    norad_id: int
    sets: Records
    weather: SpaceWeather
    pairs: Records
    failure: str = ""

    @cached_property
    def kept_pairs(self) -> Records:
        return self.pairs[self.pairs["verdict"] == Verdict.KEPT]

    @property
    def why_unusable(self) -> str:
        """Empty if any pair was kept."""
        if self.kept_pairs.size:
            return ""
        if self.failure:
            return self.failure
        if not self.pairs.size:
            return "no two of its sets are a usable time apart within the recorded space weather"
        return max(_WHY_DROPPED.items(), key=lambda why: (self.pairs["verdict"] == why[0]).sum())[1]

    def to_dataset(self) -> xr.Dataset:
        pairs = array_dataset(self.pairs, "pair")
        pairs.pair_verdict.attrs = {
            "flag_values": np.array(list(Verdict), pairs.pair_verdict.dtype),
            "flag_meanings": " ".join(verdict.name.lower() for verdict in Verdict),
        }
        parts = sets_dataset(self.sets), weather_dataset(self.weather), pairs
        return combined(*parts).assign_attrs(failure=self.failure)

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> "History":
        sets = sets_in(dataset)
        pairs = array_in(dataset, "pair", PAIR_DTYPE)
        return cls(int(sets["norad_id"][0]), sets, weather_in(dataset), pairs, dataset.failure)


def filter_history(sets: Records, atmosphere: Atmosphere, filters: Filters) -> History:
    norad_id = int(sets["norad_id"][0])
    # A set dated far in the future must not pass for the object's last.
    recorded = to_mjd(sets["epoch"]) <= atmosphere.weather.end_mjd
    if recorded.any() and not recorded.all():
        last_day = format_date(atmosphere.weather.end_mjd - 1)
        _log.info("%d sets lie after the space weather's last day, %s: not used", (~recorded).sum(), last_day)
        sets = sets[recorded]
    try:
        powered = None
        if filters.min_element_quality is not None:
            from orbitlife._study.evidence import screened_sets  # Late: it loads compiled code.

            sets, powered = screened_sets(sets, atmosphere, filters.min_element_quality)
        integrals = gap_integrals_kg_s2(sets, atmosphere, ~too_eccentric(sets, filters))
        pairs = filtered_pairs(sets, integrals, filters, powered)
        # A lone wild set must not make an encounter, weigh on C_D or start a run either.
        sound = sets["eccentricity"] <= filters.max_eccentricity
        return History(norad_id, sets[sound] if sound.any() else sets, atmosphere.weather, pairs)
    except Exception as error:
        return History(
            norad_id, sets, atmosphere.weather, np.empty(0, PAIR_DTYPE), describe_failure(norad_id, error)
        )
