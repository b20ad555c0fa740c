"""What the study's stages hand one another: each object's part of the input, and earlier results."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import xarray as xr

from orbitlife._arrays import Records
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.weather import SpaceWeather
from orbitlife._files.netcdf import combined, read_netcdf, records_in
from orbitlife._formats.datasets import sets_dataset, weather_dataset
from orbitlife._study.history import History
from orbitlife._study.roster import Member
from orbitlife._time import format_date, to_mjd

_log = logging.getLogger(__name__)


def parts_by_object(elements: ElementSets, weather: SpaceWeather) -> dict[int, xr.Dataset]:
    """Each object's sets, with just the days of weather that bear on them."""
    epochs = to_mjd(elements.sets["epoch"])
    if uncovered := int(((epochs < weather.first_mjd) | (epochs > weather.end_mjd)).sum()):
        span = format_date(weather.first_mjd), format_date(weather.end_mjd - 1)
        _log.warning("%d element sets are not used: the space weather covers only %s to %s", uncovered, *span)
    return {
        norad_id: combined(
            sets_dataset(sets),
            weather_dataset(weather.around(*to_mjd(sets["epoch"][[0, -1]]))),
        )
        for norad_id, sets in elements.histories()
    }


class StoredHistories(Mapping[int, History]):
    """Histories by catalogue number, from files named after it. Each is read when first asked for."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._paths = {int(Path(path).stem): Path(path) for path in paths}
        self._read: dict[int, History] = {}

    def __getitem__(self, norad_id: int) -> History:
        if norad_id not in self._read:
            self._read[norad_id] = History.from_dataset(read_netcdf(self._paths[norad_id]))
        return self._read[norad_id]

    def __contains__(self, norad_id: object) -> bool:
        return norad_id in self._paths

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._paths))

    def __len__(self) -> int:
        return len(self._paths)

    def sets(self) -> dict[int, Records]:
        return {norad_id: history.sets for norad_id, history in self.items()}


def read_roster(path: str | Path) -> dict[int, Member]:
    return {member.norad_id: member for member in records_in(read_netcdf(Path(path)), "member", Member)}
