"""The user's tables of spheres and of satellites."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from orbitlife._config.study import SatelliteShape
from orbitlife._elements.identifiers import ID_ALIASES, row_id
from orbitlife._errors import InputError
from orbitlife._files.tables import Row, column_name, read_table
from orbitlife._locations import resource

SPHERE_CD = 2.3

_ALIASES = ID_ALIASES | {"object_name": "name", "beta": "beta_m2_kg"}


@dataclass(frozen=True)
class Sphere:
    norad_id: int
    name: str
    beta_m2_kg: float


@dataclass(frozen=True)
class Satellite:
    """`shape` is empty where the table names none."""

    norad_id: int
    name: str
    shape: str


def read_spheres(path: str | Path | None = None) -> list[Sphere]:
    """With no path, the shipped ones. A row without β gets it from its mass and diameter."""
    return [
        Sphere(norad_id, row.text("name"), _sphere_beta_m2_kg(row))
        for norad_id, row in _rows(path or resource("spheres.csv"))
    ]


def read_satellites(path: str | Path | None = None) -> list[Satellite]:
    """With no path, the thesis's."""
    path = path or resource("cubesats.csv")
    satellites = [
        Satellite(norad_id, row.text("name"), row.parsed("shape", _shape) or "")
        for norad_id, row in _rows(path)
    ]
    if not satellites:
        raise InputError("lists no satellite", path)
    return satellites


def _rows(path: str | Path) -> Iterator[tuple[int, Row]]:

    first_lines: dict[int, int] = {}
    for row in read_table(path, ["norad_id"], _ALIASES):
        if (norad_id := row_id(row)) is None:
            raise row.error("norad_id is empty")
        if norad_id in first_lines:
            raise row.error(f"object {norad_id} is already on line {first_lines[norad_id]}")
        first_lines[norad_id] = row.line
        yield norad_id, row


def _sphere_beta_m2_kg(row: Row) -> float:
    values = {column: row.number(column) for column in ("beta_m2_kg", "mass_kg", "diameter_m")}
    for column, value in values.items():
        if value is not None and value <= 0:
            raise row.error(f"{column} is {value:g}; expected a positive number")
    beta_m2_kg, mass_kg, diameter_m = values.values()
    if beta_m2_kg:
        return beta_m2_kg
    if not (mass_kg and diameter_m):
        raise row.error("a sphere needs beta_m2_kg, or mass_kg and diameter_m")
    return SPHERE_CD * math.pi * diameter_m**2 / 4 / mass_kg


def _shape(text: str) -> str:
    if column_name(text) not in get_args(SatelliteShape):
        raise ValueError(f"expected one of {', '.join(get_args(SatelliteShape))}")
    return column_name(text)
