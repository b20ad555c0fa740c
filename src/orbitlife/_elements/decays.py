"""Re-entry dates from a SATCAT or a decay list."""

import logging
from collections.abc import Mapping
from pathlib import Path

from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._errors import InputError
from orbitlife._files.cells import Precision
from orbitlife._files.tables import Row, parse_table, write_csv
from orbitlife._files.text import read_text
from orbitlife._time import datetime_to_mjd, format_date, format_time

_log = logging.getLogger(__name__)

_ALIASES = dict.fromkeys(["norad_id", "norad", "catnr"], "norad_cat_id") | dict.fromkeys(
    ["decay", "decay_epoch", "reentry", "reentry_date"], "decay_date"
)
_MAX_WARNINGS = 10


def read_decays(path: str | Path) -> dict[int, float]:
    """The MJD of each recorded re-entry. A day without a time means noon; forecasts are left out."""
    return parse_decays(read_text(path), str(path))


def write_decays(path: Path, decays_mjd: Mapping[int, float]) -> None:
    rows = [
        (norad_id, format_date(mjd) if mjd % 1 == 0.5 else format_time(mjd))
        for norad_id, mjd in sorted(decays_mjd.items())
    ]
    write_csv(path, ["NORAD_CAT_ID", "DECAY_DATE"], rows)


def parse_decays(text: str, label: str) -> dict[int, float]:
    table = parse_table(text, label, ["norad_cat_id", "decay_date"], _ALIASES)
    best: dict[int, tuple[bool, float]] = {}
    faults = []
    for row in table:
        try:
            if found := _decay(row):
                norad_id, has_time, mjd = found
                # Of several reports, one with a time wins, then the later one, whatever their order.
                best[norad_id] = max((has_time, mjd), best.get(norad_id, (has_time, mjd)))
        except InputError as fault:
            faults.append(fault)
    if faults and (not best or 2 * len(faults) > len(table) or any("either way" in f.cause for f in faults)):
        raise faults[0]
    for skipped in faults[:_MAX_WARNINGS]:
        _log.warning("%s; the row is left out", skipped)
    if len(faults) > _MAX_WARNINGS:
        _log.warning("%s: %d more rows are left out", label, len(faults) - _MAX_WARNINGS)
    return {norad_id: mjd for norad_id, (_, mjd) in sorted(best.items())}


def _decay(row: Row) -> tuple[int, bool, float] | None:
    if row.text("msg_type").lower() not in ("", "historical"):
        return None
    moment = row.moment("decay_date")
    if moment is None:
        return None
    norad_id = row.parsed("norad_cat_id", lambda text: parse_norad_id(text, row.table.decimal_mark))
    if norad_id is None:
        raise row.error("the decay date has no catalogue number")
    mjd = datetime_to_mjd(moment.utc)
    # Space-Track and spreadsheets both write a bare day as its midnight.
    has_time = moment.precision > Precision.DAY and not mjd.is_integer()
    return norad_id, has_time, mjd if has_time else mjd + 0.5
