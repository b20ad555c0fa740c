"""What the catalogue's report shows, read from the files of a run."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._catalogue.record import Changes, changes, due_forecasts, rows_to_review
from orbitlife._files.tables import read_table
from orbitlife._formats.calibration import read_calibration
from orbitlife._hindcast.scores import Outcomes

SOON_DAYS = 365
# Longer than the gap between monthly snapshots.
LOST_DAYS = 45


@dataclass(frozen=True, slots=True)
class Entry:
    """A row of catalogue.csv. Times are ISO 8601, which sorts as text; unknown ones are empty."""

    norad_id: int
    name: str
    object_type: str
    status: str
    kind: str
    as_of: str
    last_set: str
    reentry: str
    reentry_p05: str
    reentry_p95: str
    note: str
    altitude_km: float
    beta_m2_kg: float
    beta_sd_m2_kg: float
    quality: float
    probability_5_years: float
    probability_25_years: float


@dataclass(frozen=True)
class CatalogueResults:
    simulated: bool
    as_of: str
    entries: Sequence[Entry]
    calibration: Calibration
    sphere_names: Mapping[int, str]
    # Whether an object fell there, for each cell between the correction's knots of time and of altitude.
    measured: Flags
    changes: Changes | None = None
    outcomes: Outcomes | None = None
    due_forecasts: pd.DataFrame | None = None

    @property
    def as_of_day(self) -> str:
        return self.as_of[:10]

    @cached_property
    def names(self) -> dict[int, str]:
        return {entry.norad_id: entry.name for entry in self.entries}

    def days_until(self, times: Sequence[str]) -> Floats:
        """Return the days from `as_of` to each of the times, NaN for an empty one."""
        as_of, *moments = np.array([time.removesuffix("Z") for time in (self.as_of, *times)], "M8[s]")
        return (np.array(moments, "M8[s]") - as_of) / np.timedelta64(1, "D")

    @cached_property
    def due(self) -> list[Entry]:
        """Those whose median re-entry lies in the `SOON_DAYS` from `as_of`, the earliest first."""
        last = str(np.datetime64(self.as_of_day) + SOON_DAYS)
        soon = (
            entry
            for entry in self.entries
            if self.as_of_day <= entry.reentry[:10] <= last and entry.kind != "record"
        )
        return sorted(soon, key=lambda entry: entry.reentry)

    @cached_property
    def tracked(self) -> list[Entry]:
        """The due ones but for those that are lost, which may be down already."""
        ages_days = -self.days_until([entry.last_set for entry in self.due])
        return [entry for entry, age in zip(self.due, ages_days, strict=True) if not age > LOST_DAYS]

    @cached_property
    def coming(self) -> list[Entry]:
        """The tracked ones but for those under power, whose dates hold only if they stop."""
        return [entry for entry in self.tracked if entry.status != "manoeuvring"]

    def sphere_name(self, norad_id: int) -> str:
        return self.sphere_names.get(norad_id) or str(norad_id)


def _measured(calibration: Calibration, shards: Iterable[Records]) -> Flags:
    mjd, altitude_km = calibration.correction.mjd, calibration.correction.altitude_km
    begun = np.zeros((len(mjd), len(altitude_km) - 1), int)
    for intervals in shards:
        # Across a longer gap in the sets, a fall says nothing of any one time.
        short = intervals["end_mjd"] - intervals["start_mjd"] <= LOST_DAYS
        used = intervals[short & np.isin(intervals["norad_id"], calibration.objects["norad_id"])]
        band = np.searchsorted(altitude_km[1:-1], used["altitude_km"])
        np.add.at(begun, (np.searchsorted(mjd[1:], used["start_mjd"], "right"), band), 1)
        np.add.at(begun, (np.searchsorted(mjd[:-1], used["end_mjd"]), band), -1)
    return begun.cumsum(axis=0)[:-1] > 0


def read_catalogue(
    catalogue: str, spheres: str, calibration: str, intervals: Iterable[Records], simulated: bool
) -> CatalogueResults:
    fit = read_calibration(calibration)
    table = read_table(catalogue, ["norad_id", "status", "kind", "as_of"])
    columns: dict[str, Sequence[Any]] = {field.name: table.column(field.name) for field in fields(Entry)}
    for field in fields(Entry):
        if field.type is float:
            columns[field.name] = [float(cell or "nan") for cell in columns[field.name]]
    columns["norad_id"] = list(map(int, columns["norad_id"]))
    # A row's text is without the mark that keeps a name from being a formula.
    columns["name"] = [row.text("name") for row in table]
    return CatalogueResults(
        simulated,
        max(table.column("as_of")),
        [Entry(*row) for row in zip(*columns.values(), strict=True)],
        fit,
        {int(row.text("norad_id")): row.text("name") for row in read_table(spheres, ["norad_id"])},
        _measured(fit, intervals),
    )


def with_review(
    catalogue: CatalogueResults, pieces: Iterable[pd.DataFrame], decays_mjd: pd.Series, now_mjd: float
) -> CatalogueResults:
    """Return the results with what the record of forecasts shows. `decays_mjd` are by id."""
    outcomes = None
    if decays_mjd.notna().any():
        # A SATCAT gives only the day.
        outcomes = Outcomes(decays_mjd.dropna().to_dict(), end_mjd=decays_mjd.max(), tolerance_days=0.5)
    record = rows_to_review(pieces, outcomes, now_mjd)
    # An earlier run with the same clock may have had other objects.
    own = record[(record.made_mjd < now_mjd) | record.norad_id.isin(catalogue.names)]
    due = due_forecasts(record, outcomes, now_mjd) if outcomes else None
    return replace(catalogue, changes=changes(own, now_mjd), outcomes=outcomes, due_forecasts=due)
