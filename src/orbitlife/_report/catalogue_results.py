"""What the catalogue's report shows, read from the files of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from orbitlife._ballistic.calibration import Calibration
from orbitlife._files.tables import Row, read_table
from orbitlife._formats.calibration import read_calibration

SOON_DAYS = 365


@dataclass(frozen=True, slots=True)
class Entry:
    """A row of catalogue.csv. Dates are ISO 8601 days, which sort as text; unknown ones are empty."""

    norad_id: int
    name: str
    status: str
    kind: str
    epoch: str
    altitude_km: float
    beta_m2_kg: float
    beta_sd_m2_kg: float
    quality: float
    reentry: str
    reentry_p05: str
    reentry_p95: str
    lifetime_years: float
    note: str


@dataclass(frozen=True)
class CatalogueResults:
    simulated: bool
    as_of: str
    entries: Sequence[Entry]
    calibration: Calibration
    sphere_names: Mapping[int, str]

    @cached_property
    def due(self) -> list[Entry]:
        """Those whose median re-entry lies in the `SOON_DAYS` from `as_of`, the earliest first."""
        last = str(np.datetime64(self.as_of, "D") + SOON_DAYS)
        soon = (entry for entry in self.entries if self.as_of <= entry.reentry <= last)
        return sorted(soon, key=lambda entry: entry.reentry)

    @cached_property
    def coming(self) -> list[Entry]:
        """The due ones but for those under power, whose dates hold only if they stop."""
        return [entry for entry in self.due if entry.status != "manoeuvring"]

    def sphere_name(self, norad_id: int) -> str:
        return self.sphere_names.get(norad_id) or str(norad_id)


def read_catalogue(catalogue: str, spheres: str, calibration: str, simulated: bool) -> CatalogueResults:
    table = read_table(catalogue, ["norad_id", "status", "kind", "as_of"])
    return CatalogueResults(
        simulated,
        max(table.column("as_of"))[:10],
        [_entry(row) for row in table],
        read_calibration(calibration),
        {int(row.text("norad_id")): row.text("name") for row in read_table(spheres, ["norad_id"])},
    )


def _entry(row: Row) -> Entry:
    def number(column: str) -> float:
        return float(row.text(column) or "nan")

    def day(column: str) -> str:
        return row.text(column)[:10]

    return Entry(
        int(row.text("norad_id")),
        row.text("name"),
        row.text("status"),
        row.text("kind"),
        day("epoch"),
        number("altitude_km"),
        number("beta_m2_kg"),
        number("beta_sd_m2_kg"),
        number("quality"),
        day("reentry"),
        day("reentry_p05"),
        day("reentry_p95"),
        number("lifetime_years"),
        row.text("note"),
    )
