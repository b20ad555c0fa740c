"""The record of forecasts on disk: parts that are only ever added, and one file that shows them all.

Snakemake removes a rule's outputs when a job fails, so none of these files may be one.
"""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr

from orbitlife._catalogue.record_layout import mark_current, part_paths, record_folder, view_is_current
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._files.netcdf import FORMAT_VERSION, write_netcdf

_NUMBERS = {"norad_id": "i8", "made_mjd": "f8", "early_mjd": "f8", "median_mjd": "f8", "late_mjd": "f8"}
_COLUMNS = [*_NUMBERS, "status"]
_ROWS_AT_ONCE = 1_000_000


def read_pieces(paths: Iterable[Path]) -> Iterator[pd.DataFrame]:
    """Yield the rows of parts or of a view, a few at a time. Unknown dates are NaN, and far ones infinite."""
    for path in paths:
        try:
            with netCDF4.Dataset(path) as file:
                file.set_auto_mask(False)
                if file.format_version > FORMAT_VERSION:
                    raise InputError("written by a later orbitlife; upgrade orbitlife", path)
                statuses = file["status"].flag_meanings.split()
                for start in range(0, len(file["status"]), _ROWS_AT_ONCE):
                    piece = {name: file[name][start : start + _ROWS_AT_ONCE] for name in _COLUMNS}
                    piece["status"] = pd.Categorical.from_codes(piece["status"], statuses)
                    yield pd.DataFrame(piece)
        except (PermissionError, InputError):
            raise
        except (OSError, RuntimeError, ValueError, AttributeError, IndexError):
            raise InputError(
                "this file of the record of forecasts is damaged; restore it, or move it away", path
            ) from None


def add_to_record(rows: pd.DataFrame, now_mjd: float, view: Path, simulated: bool) -> None:
    """Add a run's forecasts, but for those that repeat an object's last row of this clock. Renew the view."""
    try:
        if view.exists() and not view_is_current(view):
            _take_in(view, simulated)
    finally:
        # A damaged view must not cost the day's forecasts.
        made = rows.assign(made_mjd=now_mjd).reset_index()[_COLUMNS]
        last = _held(view, now_mjd).drop_duplicates("norad_id", keep="last")
        _add_part(made, last, "made", view, simulated)
    if not view_is_current(view):
        _write_view(view, simulated)


def _take_in(view: Path, simulated: bool) -> None:
    """Add the rows that only the view has: it may be an earlier release's whole record, or a backup."""
    for piece in read_pieces([view]):
        for _, rows in piece.groupby("made_mjd"):
            _add_part(rows, _held(view, rows.made_mjd.iloc[0]), "found", view, simulated)


def _prefix(made_mjd: float) -> str:
    return f"{made_mjd:014.8f}_"


def _no_rows() -> pd.DataFrame:
    return pd.DataFrame(columns=_COLUMNS).astype(_NUMBERS)


def _held(view: Path, made_mjd: float) -> pd.DataFrame:
    return pd.concat([*read_pieces(part_paths(view, _prefix(made_mjd)))] or [_no_rows()])


def _add_part(rows: pd.DataFrame, held: pd.DataFrame, origin: str, view: Path, simulated: bool) -> None:
    """Write those of one clock's rows that are not `held`, under a name that no other file can have.

    By their names, rows `found` in a view come before those `made` at that clock, even if written later.
    """
    rows, held = (each.astype(_NUMBERS | {"status": object}) for each in (rows, held))
    found = rows.merge(held.drop_duplicates(), how="left", indicator=True)["_merge"] == "both"
    if (rows := rows[~found.to_numpy()]).empty:
        return
    prefix = f"{_prefix(rows.made_mjd.iloc[0])}{origin}_"
    number = max((int(path.name.split("_")[2]) for path in part_paths(view, prefix)), default=0) + 1
    path = record_folder(view) / f"{prefix}{number:04}_{uuid.uuid4().hex[:12]}.nc"
    write_netcdf(_dataset(rows), path, {"simulated": simulated}, checksum=True)
    # The name must outlast a power cut before the view is replaced. Some file systems cannot sync a folder.
    for folder in (path.parent, view.parent):
        descriptor = os.open(folder, os.O_RDONLY)
        with suppress(OSError):
            os.fsync(descriptor)
        os.close(descriptor)


def _flags(statuses: list[str]) -> dict[str, object]:
    return {"flag_values": np.arange(len(statuses), dtype="i1"), "flag_meanings": " ".join(statuses)}


def _dataset(rows: pd.DataFrame) -> xr.Dataset:
    codes, statuses = pd.factorize(rows.status)
    dataset = xr.Dataset({name: ("forecast", rows[name].to_numpy()) for name in _NUMBERS})
    return dataset.assign(status=("forecast", codes.astype("i1"), _flags(list(statuses))))


def _write_view(view: Path, simulated: bool) -> None:
    for left_by_a_kill in view.parent.glob(f".*{view.name}.*.part"):
        left_by_a_kill.unlink(missing_ok=True)
    statuses: list[str] = []
    with replacing(view) as scratch:
        # A dimension of no length is one that can grow.
        write_netcdf(_dataset(_no_rows()), scratch, {"simulated": simulated}, checksum=True)
        with netCDF4.Dataset(scratch, "a") as file:
            for piece in read_pieces(part_paths(view)):
                statuses += [status for status in piece.status.cat.categories if status not in statuses]
                piece["status"] = piece.status.cat.set_categories(statuses).cat.codes
                start = len(file["status"])
                for name in _COLUMNS:
                    file[name][start : start + len(piece)] = piece[name].to_numpy()
            file["status"].setncatts(_flags(statuses))
    mark_current(view)
