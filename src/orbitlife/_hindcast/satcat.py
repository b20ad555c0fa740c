"""What a SATCAT says of each object: its launch, type, end, and mass and area where it has them."""

import logging
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orbitlife._elements.decays import parse_decays
from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._errors import InputError
from orbitlife._files.tables import Row, parse_table
from orbitlife._files.text import read_text
from orbitlife._forecast.inputs.spacecraft import DEFAULT_CD

_log = logging.getLogger(__name__)

_ALIASES = {
    **dict.fromkeys(["norad_id", "norad", "catnr"], "norad_cat_id"),
    **dict.fromkeys(["intldes", "designator"], "object_id"),
    "type": "object_type",
    "mass": "mass_kg",
    "area_m2": "mean_area_m2",
}
# Space-Track's words, and CelesTrak's.
_ROCKET_BODY, _DEBRIS = ("ROCKET BODY", "R/B"), ("DEBRIS", "DEB")
# A plain box of this mass is a 1U CubeSat, which tumbles.
_ONE_UNIT_KG = (0.8, 1.5)


@dataclass(frozen=True)
class Entry:
    """`listed_beta_m2_kg` is from mass and mean area, or NaN. `decay_mjd` is infinite if unlisted."""

    launch: str
    kind: str
    decay_mjd: float
    listed_beta_m2_kg: float
    one_unit: bool = False

    @property
    def rocket_body(self) -> bool:
        return self.kind in _ROCKET_BODY

    @property
    def passive(self) -> bool:
        """A table with no types is taken to list passive objects."""
        return self.kind in (*_ROCKET_BODY, *_DEBRIS, "")


def read_satcat(path: str | Path) -> dict[int, Entry]:
    text = read_text(path)
    decays_mjd, entries = parse_decays(text, str(path)), {}
    table = parse_table(text, str(path), ["norad_cat_id"], _ALIASES)
    for row in table:
        try:
            norad_id = row.parsed("norad_cat_id", lambda cell: parse_norad_id(cell, table.decimal_mark))
            if norad_id is not None:
                # Without a designator, near ids stand for one launch.
                launch = row.text("object_id")[:8] or str(norad_id // 100)
                kind = row.text("object_type").upper() or (
                    "UNKNOWN" if "object_type" in table.columns else ""
                )
                one_unit = (
                    row.text("shape").lower() == "box"
                    and _ONE_UNIT_KG[0] <= (row.number("mass_kg") or 0) <= _ONE_UNIT_KG[1]
                )
                entries[norad_id] = Entry(
                    launch, kind, decays_mjd.get(norad_id, np.inf), _listed_beta(row), one_unit
                )
        except InputError as fault:
            _log.warning("%s; the row is left out", fault)
    return entries


def _listed_beta(row: Row) -> float:
    mass_kg, area_m2 = row.number("mass_kg") or 0, row.number("mean_area_m2") or 0
    return DEFAULT_CD * area_m2 / mass_kg if mass_kg > 0 and area_m2 > 0 else np.nan
