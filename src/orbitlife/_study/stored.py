"""Reading what earlier stages wrote."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from orbitlife._arrays import Records
from orbitlife._files.netcdf import read_netcdf
from orbitlife._files.record_arrays import records_in
from orbitlife._study.history import History
from orbitlife._study.roster import Member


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
