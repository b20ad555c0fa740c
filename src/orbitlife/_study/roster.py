"""Who takes part in the study, and as what."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import nan

from orbitlife._config.object_tables import Satellite, Sphere
from orbitlife._elements.sets import ElementSets
from orbitlife._errors import InputError


@dataclass(frozen=True)
class Member:
    """`role` is sphere, satellite, or reference for a reference parent that is in neither table."""

    norad_id: int
    name: str
    role: str
    shape: str
    listed_beta_m2_kg: float
    has_sets: bool


@dataclass(frozen=True)
class Omission:
    """Why an object is not used or not scored. An empty group or scenario means all of them."""

    group: str
    norad_id: int
    scenario: str
    reason: str


def roster(
    spheres: Sequence[Sphere],
    satellites: Sequence[Satellite],
    reference_ids: Sequence[int],
    elements: ElementSets,
) -> list[Member]:
    if both := {sphere.norad_id for sphere in spheres} & {satellite.norad_id for satellite in satellites}:
        raise InputError(f"object {min(both)} is listed both as a sphere and as a satellite")
    listed: dict[int, tuple[str, str, str, float]] = dict.fromkeys(reference_ids, ("", "reference", "", nan))
    listed |= {row.norad_id: (row.name, "satellite", row.shape, nan) for row in satellites}
    listed |= {row.norad_id: (row.name, "sphere", "sphere", row.beta_m2_kg) for row in spheres}
    present = set(elements.sets["norad_id"].tolist())
    if not any(row.norad_id in present for row in satellites):
        raise InputError(_why_none(len(satellites), elements))
    return [
        Member(norad_id, name or elements.names.get(norad_id, ""), role, shape, beta, norad_id in present)
        for norad_id, (name, role, shape, beta) in sorted(listed.items())
    ]


def without(members: Mapping[int, Member], omissions: Sequence[Omission]) -> dict[int, Member]:
    omitted = {omission.norad_id for omission in omissions}
    return {norad_id: member for norad_id, member in members.items() if norad_id not in omitted}


def _why_none(listed: int, elements: ElementSets) -> str:
    if elements.rejections and not len(elements.sets):
        return f"no element set could be read; the first fault: {elements.rejections[0].error()}"
    return (
        f"the element sets hold none of the study's {listed} satellites; "
        "list your own in a table and name it in the setting `study.satellites`"
    )
