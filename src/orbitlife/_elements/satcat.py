"""What a SATCAT or a decay list says of each object: its labels, its re-entry, and its mass and area."""

import logging
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

from orbitlife._elements.identifiers import long_designator, parse_norad_id
from orbitlife._errors import InputError
from orbitlife._files.cells import Precision, parse_moment, parse_number
from orbitlife._files.tables import Header, Row, Table, parse_table, write_csv
from orbitlife._files.text import read_text
from orbitlife._time import datetime_to_mjd, format_date, format_time

_log = logging.getLogger(__name__)

_ALIASES = {
    **dict.fromkeys(["norad_id", "norad", "catnr"], "norad_cat_id"),
    **dict.fromkeys(["decay", "decay_epoch", "reentry", "reentry_date"], "decay_date"),
    **dict.fromkeys(["intldes", "designator"], "object_id"),
    **dict.fromkeys(["name", "satname"], "object_name"),
    "type": "object_type",
    "mass": "mass_kg",
    "area_m2": "mean_area_m2",
}
# Space-Track's words, and CelesTrak's.
_TYPES = {
    **dict.fromkeys(["PAYLOAD", "PAY"], "payload"),
    **dict.fromkeys(["ROCKET BODY", "R/B"], "rocket body"),
    **dict.fromkeys(["DEBRIS", "DEB"], "debris"),
}
_FIXED_ROW = re.compile(r"^\d{4}-\d{3}[A-Z ]{3}  [ \dA-Z]\w{4} .{37}(\d{4}-\d\d-\d\d| {10})", re.M)
_FIXED_COLUMNS = {
    "object_id": slice(0, 11),
    "norad_cat_id": slice(13, 18),
    "object_name": slice(23, 47),
    "decay_date": slice(75, 85),
}
_FIXED_PAYLOAD_FLAG = 20
_LAYOUTS = (
    "The layouts that are read are a table with NORAD_CAT_ID and DECAY_DATE, as CelesTrak and Space-Track "
    "serve it, and CelesTrak's fixed-width satcat.txt"
)
# A plain box of this mass is a 1U CubeSat, which tumbles.
_ONE_UNIT_KG = (0.8, 1.5)
_MAX_WARNINGS = 10


@dataclass(slots=True)
class SatcatEntry:
    """`object_type` is empty if the table has no types, and `decay_mjd` infinite if none is listed."""

    norad_id: int
    name: str = ""
    designator: str = ""
    object_type: str = ""
    decay_mjd: float = math.inf
    area_to_mass_m2_kg: float = math.nan
    one_unit: bool = False
    mass_kg: float = math.nan

    @property
    def launch(self) -> str:
        """Without a designator, near ids stand for one launch."""
        return self.designator[: len("1998-067")] or str(self.norad_id // 100)

    @property
    def rocket_body(self) -> bool:
        return self.object_type == "rocket body"

    @property
    def passive(self) -> bool:
        """A table with no types is taken to list passive objects."""
        return self.object_type in ("rocket body", "debris", "")


def read_satcat(path: str | Path) -> dict[int, SatcatEntry]:
    return _parse_satcat(read_text(path), str(path))


def read_decays(path: str | Path) -> dict[int, float]:
    """The MJD of each recorded re-entry. A day without a time means noon; forecasts are left out."""
    return parse_decays(read_text(path), str(path))


def parse_decays(text: str, label: str) -> dict[int, float]:
    entries = sorted(_parse_satcat(text, label).items())
    return {norad_id: entry.decay_mjd for norad_id, entry in entries if entry.decay_mjd < math.inf}


def write_decays(path: Path, decays_mjd: Mapping[int, float]) -> None:
    rows = [
        (norad_id, format_date(mjd) if mjd % 1 == 0.5 else format_time(mjd))
        for norad_id, mjd in sorted(decays_mjd.items())
    ]
    write_csv(path, ["NORAD_CAT_ID", "DECAY_DATE"], rows)


def _parse_satcat(text: str, label: str) -> dict[int, SatcatEntry]:
    """Only a row without a usable id is left out. A table whose dates cannot be trusted is refused."""
    table = _table(text, label)
    parse_id = partial(parse_norad_id, decimal_mark=table.decimal_mark)
    # Many objects share a day, a mass or an area.
    parse_decay = cache(partial(_parse_decay, day_first=table.day_first("decay_date")))
    parse_size = cache(partial(parse_number, mark=table.decimal_mark))
    entries: dict[int, SatcatEntry] = {}
    decays: dict[int, tuple[bool, float]] = {}
    decay_faults: list[InputError] = []
    other_faults: list[InputError] = []
    for row in table:
        if row.line in table.faults:
            decay_faults.append(row.error(table.faults[row.line]))
            continue
        recorded = row.text("msg_type").lower() in ("", "historical")
        decay = _cell(row, "decay_date", parse_decay, decay_faults) if recorded else None
        id_faults: list[InputError] = []
        if (norad_id := _cell(row, "norad_cat_id", parse_id, id_faults)) is None:
            if decay is None:
                other_faults += id_faults
            else:
                decay_faults += id_faults or [row.error("the decay date has no catalogue number")]
            continue
        mass_kg = _cell(row, "mass_kg", parse_size, other_faults) or 0
        area_m2 = _cell(row, "mean_area_m2", parse_size, other_faults) or 0
        entries[norad_id] = _entry(row, norad_id, mass_kg, area_m2)
        if decay is not None:
            # Of several reports, one with a time wins, then the later one, whatever their order.
            decays[norad_id] = max(decay, decays.get(norad_id, decay))
    ambiguous = any("either way" in fault.cause for fault in decay_faults)
    if decay_faults and (not decays or 2 * len(decay_faults) > len(table) or ambiguous):
        raise decay_faults[0]
    faults = decay_faults + other_faults
    for fault in faults[:_MAX_WARNINGS]:
        _log.warning("%s; it is left out", fault)
    if len(faults) > _MAX_WARNINGS:
        _log.warning("%s: %d more cells or rows are left out", label, len(faults) - _MAX_WARNINGS)
    for norad_id, (_, mjd) in decays.items():
        entries[norad_id].decay_mjd = mjd
    return entries


def _table(text: str, label: str) -> Table:
    if _FIXED_ROW.search(text[: 2**10]):
        numbered = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
        for number, line in numbered:
            if not _FIXED_ROW.match(line):
                raise InputError("the columns are not those of CelesTrak's fixed-width SATCAT", label, number)
        header = Header(0, ",", (*_FIXED_COLUMNS, "object_type"))
        return Table(
            label, header, [number for number, _ in numbered], [_fixed_cells(line) for _, line in numbered]
        )
    try:
        return parse_table(text, label, ["norad_cat_id", "decay_date"], _ALIASES)
    except InputError as fault:
        if "has no column" not in fault.cause:
            raise
        raise InputError(f"{fault.cause}. {_LAYOUTS}", label, fault.line) from None


def _fixed_cells(line: str) -> list[str]:
    """That layout flags the payloads, and leaves the other types to the name."""
    cells = [line[columns].strip() for columns in _FIXED_COLUMNS.values()]
    named = (word for word in ("DEB", "R/B") if word in line[_FIXED_COLUMNS["object_name"]])
    return [*cells, "PAY" if line[_FIXED_PAYLOAD_FLAG] == "*" else next(named, "")]


def _cell(row: Row, column: str, parse: Callable[[str], Any], faults: list[InputError]) -> Any:
    """The cell's value. A bad cell counts as a blank one, and is added to `faults`."""
    try:
        return row.parsed(column, parse)
    except InputError as fault:
        faults.append(fault)
        return None


def _parse_decay(text: str, day_first: bool | None) -> tuple[bool, float]:
    """Whether the date has a time of day, and its MJD."""
    moment = parse_moment(text, day_first)
    mjd = datetime_to_mjd(moment.utc)
    # Space-Track and spreadsheets both write a bare day as its midnight.
    has_time = moment.precision > Precision.DAY and not mjd.is_integer()
    return has_time, mjd if has_time else mjd + 0.5


def _entry(row: Row, norad_id: int, mass_kg: float, area_m2: float) -> SatcatEntry:
    entry = SatcatEntry(norad_id, row.text("object_name"), long_designator(row.text("object_id")))
    if "object_type" in row.table.positions:
        entry.object_type = _TYPES.get(row.text("object_type").upper(), "unknown")
    if mass_kg > 0 and area_m2 > 0:
        entry.mass_kg, entry.area_to_mass_m2_kg = mass_kg, area_m2 / mass_kg
    entry.one_unit = _ONE_UNIT_KG[0] <= mass_kg <= _ONE_UNIT_KG[1] and row.text("shape").lower() == "box"
    return entry
