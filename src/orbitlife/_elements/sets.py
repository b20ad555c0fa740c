"""Element sets in memory."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from orbitlife._arrays import Records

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


@dataclass(frozen=True)
class ElementSets:
    """Sets of any number of objects, sorted by id and epoch, without duplicates.

    `names` and `designators` (such as 1998-067A) hold each object's latest, where its sets give one.
    `repeats` counts the sets that gave way to a copy or a reissue.
    """

    sets: Records
    names: dict[int, str] = field(default_factory=dict)
    designators: dict[int, str] = field(default_factory=dict)
    rejections: tuple[Rejection, ...] = ()
    repeats: int = 0

    def histories(self) -> Iterator[tuple[int, Records]]:
        yield from by_object(self.sets).items()

    def named_ids(self) -> list[int]:
        """Every object that the files name, in order, even if none of its sets could be read."""
        unread = {rejection.norad_id for rejection in self.rejections if rejection.norad_id is not None}
        return sorted(unread.union(np.unique(self.sets["norad_id"]).tolist()))


def by_object(rows: Records) -> dict[int, Records]:
    """Sets, or any rows that are sorted by `norad_id`, split by it."""
    ids, firsts = np.unique(rows["norad_id"], return_index=True)
    return dict(zip(ids.tolist(), np.split(rows, firsts[1:]), strict=False))
