"""Element sets in memory."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from orbitlife._arrays import Records
from orbitlife._errors import InputError

# SGP4 mean elements in TEME, as a TLE or an OMM states them. The mean motion is Kozai's.
SET_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("epoch", "M8[us]"),
        ("mean_motion_rev_day", "f8"),
        ("eccentricity", "f8"),
        ("inclination_deg", "f8"),
        ("raan_deg", "f8"),
        ("arg_perigee_deg", "f8"),
        ("mean_anomaly_deg", "f8"),
        ("bstar_per_earth_radius", "f8"),
        ("mean_motion_dot_rev_day2", "f8"),
        ("mean_motion_ddot_rev_day3", "f8"),
        ("element_set_number", "i4"),
        ("revolution_number", "i4"),
    ]
)


@dataclass(frozen=True)
class Rejection:
    """A part of a file that was not read, and why."""

    path: str
    line: int | None
    cause: str
    norad_id: int | None = None

    def error(self, addition: str = "") -> InputError:
        return InputError(self.cause + addition, self.path, self.line)


@dataclass(frozen=True, kw_only=True)
class StateVector:
    """An OPM's or OEM's position and velocity at a time of UTC.

    `frame` is celestial, earth_fixed, or of_date: of `frame_mjd`, or without it of the state's own date.
    """

    kind: str = "OPM"
    name: str | None
    object_id: str = ""
    mjd: float
    frame: str
    frame_mjd: float | None = None
    state_m: tuple[float, ...]
    mass_kg: float | None
    drag_area_m2: float | None
    cd: float | None
    plans_burns: bool


@dataclass(frozen=True)
class ElementSets:
    """Sets of any number of objects, sorted by id and epoch, without duplicates.

    `names` and `designators` (such as 1998-067A) hold each object's latest, where its sets give one.
    `repeats` counts the sets that gave way to a copy or a reissue. `rivals` gave way to another orbit of the
    same number and epoch, and are no reissues. `set_names` has, by `set_key`, each placeholder set's name.
    """

    sets: Records
    names: dict[int, str] = field(default_factory=dict)
    designators: dict[int, str] = field(default_factory=dict)
    rejections: tuple[Rejection, ...] = ()
    repeats: int = 0
    rivals: Records = field(default_factory=lambda: np.empty(0, SET_DTYPE))
    set_names: dict[bytes, str] = field(default_factory=dict)
    states: tuple[StateVector, ...] = ()

    def with_rivals(self) -> Records:
        """The sets and their rivals, sorted by id and epoch."""
        if len(self.rivals) == 0:
            return self.sets
        sets = np.concatenate([self.sets, self.rivals])
        return sets[np.lexsort((sets["epoch"], sets["norad_id"]))]

    def name_of(self, element_set: np.void) -> str | None:
        return self.set_names.get(set_key(element_set)) or self.names.get(int(element_set["norad_id"]))

    def histories(self) -> Iterator[tuple[int, Records]]:
        yield from by_object(self.sets).items()

    def named_ids(self) -> list[int]:
        """Every object that the files name, in order, even if none of its sets could be read."""
        unread = {rejection.norad_id for rejection in self.rejections if rejection.norad_id is not None}
        return sorted(unread.union(np.unique(self.sets["norad_id"]).tolist()))


def set_key(element_set: np.void) -> bytes:
    return element_set.tobytes()


def by_object(rows: Records) -> dict[int, Records]:
    """Sets, or any rows that are sorted by `norad_id`, split by it."""
    ids, firsts = np.unique(rows["norad_id"], return_index=True)
    return dict(zip(ids.tolist(), np.split(rows, firsts[1:]), strict=False))
