"""The record of forecasts only grows."""

import tarfile
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from workflow_runs import ROOT

from orbitlife import InputError
from orbitlife._catalogue import record_files
from orbitlife._catalogue.record import changes, due_forecasts, read_record, rows_to_review
from orbitlife._catalogue.record_files import add_to_record, read_pieces
from orbitlife._catalogue.record_layout import part_paths, view_is_current
from orbitlife._files.netcdf import read_netcdf
from orbitlife._hindcast.scores import Outcomes

TODAY = 60000.25


@pytest.fixture
def view(tmp_path):
    return tmp_path / "forecasts.nc"


def add(view, day, medians_mjd, status="ok"):
    median = pd.Series(medians_mjd, dtype=float).rename_axis("norad_id")
    rows = pd.DataFrame({"early_mjd": median - 2, "median_mjd": median, "late_mjd": median + 2})
    add_to_record(rows.assign(status=status), TODAY + day, view, simulated=False)


def lines(view):
    return read_record(view).to_csv(index=False).splitlines()


def parts(view):
    return {path: (path.stat().st_ino, path.read_bytes()) for path in part_paths(view)}


def test_a_rerun_adds_what_differs_and_leaves_every_file(view):
    first = {1: 60100, 2: np.nan, 3: np.inf}
    add(view, 0, first)
    before, written = lines(view), parts(view)
    for same in (first, {2: np.nan}):
        add(view, 0, same)
        assert (lines(view), parts(view)) == (before, written)
    add(view, 0, {1: 60200})
    add(view, 0, {3: np.inf}, "manoeuvring")
    add(view, 0, first)
    assert lines(view)[:4] == before and written.items() < parts(view).items()
    assert read_record(view)[3:][["norad_id", "median_mjd", "status"]].values.tolist() == [
        [1, 60200, "ok"],
        [3, np.inf, "manoeuvring"],
        [1, 60100, "ok"],
        [3, np.inf, "ok"],
    ]


def test_a_released_record_is_taken_in_whole_and_the_view_keeps_its_format(view, monkeypatch):
    monkeypatch.setattr(record_files, "_ROWS_AT_ONCE", 3)
    with tarfile.open(ROOT / "tests/stored/results-fedec4d.tar.xz") as stored:
        view.write_bytes(stored.extractfile("results/forecasts.nc").read())
    before, released = lines(view), read_netcdf(view)
    add(view, 0, {1: 60100})
    view.unlink()
    assert not view_is_current(view)
    add(view, 0, {1: 60100})
    assert lines(view)[:-1] == before and view_is_current(view)
    now = read_netcdf(view)
    xr.testing.assert_equal(now.drop_vars("status").isel(forecast=slice(-1)), released.drop_vars("status"))
    assert now.attrs.keys() == released.attrs.keys()
    for name, variable in released.items():
        assert (now[name].dtype, now[name].attrs.keys()) == (variable.dtype, variable.attrs.keys())


def test_a_restored_view_gives_the_rows_that_the_record_lacks(view):
    add(view, 0, {1: 60100})
    add(view, 1, {1: 60101})
    backup = view.read_bytes()
    view.unlink()
    part_paths(view)[0].unlink()
    add(view, 2, {1: 60102})
    view.write_bytes(backup)
    add(view, 3, {1: 60103})
    assert read_record(view).median_mjd.tolist() == [60100, 60101, 60102, 60103]


@pytest.mark.parametrize("which", ["view", "part"])
def test_a_damaged_file_is_named_and_kept_and_no_forecast_is_lost(view, which):
    add(view, 0, {1: 60100})
    path = view if which == "view" else part_paths(view)[0]
    path.write_bytes(damaged := path.read_bytes()[:500])
    with pytest.raises(InputError, match="record of forecasts is damaged") as error:
        add(view, 1, {1: 60101})
    assert path.name in str(error.value) and path.read_bytes() == damaged
    path.unlink()
    add(view, 2, {1: 60102})
    assert read_record(view).median_mjd.tolist() == [60100, 60101, 60102]


def test_a_long_record_is_renewed_and_reviewed_in_a_fraction_of_its_size(view, monkeypatch):
    ids = np.arange(2000)
    with monkeypatch.context() as patch:
        patch.setattr(record_files, "_write_view", lambda *_: None)
        for day in range(60):
            add(view, day, TODAY + day + ids * (1 + day % 2))
    outcomes = Outcomes({key: TODAY + 2 * key for key in range(30)}, end_mjd=TODAY + 60)
    tracemalloc.start()
    add(view, 60, TODAY + 60 + ids)
    few = rows_to_review(read_pieces(part_paths(view)), outcomes, TODAY + 60)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < view.stat().st_size / 3
    whole = read_record(view)
    assert changes(few, TODAY + 60).rows.equals(changes(whole, TODAY + 60).rows)
    due = [due_forecasts(rows, outcomes, TODAY + 60).to_csv(index=False) for rows in (few, whole)]
    assert due[0] == due[1] and due[0].count("\n") > 30


@pytest.mark.parametrize("in_view", [False, True])
def test_damage_to_the_numbers_alone_is_noticed(view, in_view):
    add(view, 0, {key: 60100.0 + key for key in range(50)})
    path = view if in_view else part_paths(view)[0]
    numbers = np.array([60110.0, 60111.0]).tobytes()
    assert numbers in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(numbers, bytes(16)))
    with pytest.raises(InputError, match="is damaged"):
        add(view, 1, {1: 60200})
