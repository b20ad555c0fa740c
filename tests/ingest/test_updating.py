import logging

import numpy as np
import pytest
from histories import history

from orbitlife._elements.reader import read_elements
from orbitlife._elements.tle_writer import format_tle
from orbitlife._ingest import updating
from orbitlife._ingest.store import SetStore
from orbitlife._ingest.updating import needed, updated_store


def sets_at(norad_id, days):
    sets = np.repeat(history(days=1, norad_id=norad_id)[0][:1], len(days))
    sets["epoch"] = np.datetime64("2000-01-01", "us") + (np.asarray(days) * 86400).astype("m8[s]")
    return sets


def test_subsampling_bounds_a_dense_history_and_leaves_a_sparse_one():
    counts = [needed(sets_at(1, np.arange(0, years * 365, 0.3)), 1).sum() for years in (1, 30, 50)]
    assert counts[0] < 70
    assert counts[1] == pytest.approx(counts[2], abs=3)
    assert counts[2] < 160
    assert needed(sets_at(1, np.arange(0, 2000, 33)), 1).all()


def test_subsampling_keeps_the_last_set_and_intervals_that_the_fit_can_use():
    days = np.arange(0, 2000, 0.4)
    kept = days[needed(sets_at(7, days), 1)]
    assert kept[-1] == days[-1]
    assert np.diff(kept).max() < 33
    assert np.diff(kept[kept > 1900]).max() < 5


@pytest.mark.parametrize("seed", range(6))
def test_any_series_of_changes_ends_as_reading_the_files_afresh_does(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(updating, "_MANY_OBJECTS", 4)
    monkeypatch.setattr(updating, "_MOST_WAITING_SETS", 100)
    random, store = np.random.default_rng(seed), SetStore()
    for step in range(10):
        path = tmp_path / f"{random.integers(5)}.tle"
        first = random.integers(1, 4)
        days = np.sort(random.choice(600, 60, replace=False)) / 2
        sets = np.concatenate([sets_at(key, days) for key in range(first, first + 2)])
        text = format_tle(sets, {int(first): f"NAME {step}"}) + "1 00009U broken\n" * random.integers(2)
        action = (
            random.choice(["write", "append", "remove"]) if len(list(tmp_path.iterdir())) > 1 else "write"
        )
        if action == "remove":
            path.unlink(missing_ok=True)
        else:
            with path.open(action[0]) as file:
                file.write(text)
        paths, whole = sorted(tmp_path.iterdir()), frozenset(random.integers(1, 9, 1).tolist())
        store = SetStore.from_dataset(updated_store(store, paths, whole).to_dataset())
        found, afresh = store.elements(), read_elements(paths, raise_if_none=False)
        kept = needed(afresh.sets, updating.bins_factor(len(set(afresh.sets["norad_id"]))))
        assert np.array_equal(found.sets, afresh.sets[kept | np.isin(afresh.sets["norad_id"], list(whole))])
        assert found.names == updated_store(SetStore(), paths, whole).elements().names
        assert found.rejections == afresh.rejections


def test_only_new_and_changed_files_are_read(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    paths = [tmp_path / f"{day}.tle" for day in range(4)]
    for day, path in enumerate(paths):
        path.write_text(format_tle(sets_at(1, [day])))
    store = updated_store(SetStore(), paths[:3], frozenset())
    paths[2].write_text(format_tle(sets_at(1, [2, 2.5])))
    caplog.clear()
    assert len(updated_store(store, paths, frozenset()).sets) == 5
    assert caplog.messages == ["read 2 of 4 files"]


def test_another_orbit_of_the_same_number_and_epoch_is_listed(tmp_path):
    paths = [tmp_path / name for name in "ab"]
    for path, inclination_deg in zip(paths, (50, 98), strict=True):
        sets = sets_at(99999, [0])
        sets["inclination_deg"] = inclination_deg
        path.write_text(format_tle(sets))
    (rejection,) = updated_store(SetStore(), paths, frozenset()).elements().rejections
    assert "another orbit has the same number" in rejection.cause
