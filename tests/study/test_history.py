import numpy as np
import pytest

from orbitlife._config.study import Filters
from orbitlife._files.netcdf import read_netcdf, write_netcdf
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._study import history as history_module
from orbitlife._study.history import History, filter_history
from orbitlife._study.pairs import Verdict, drag_power, gap_integrals_kg_s2
from orbitlife._time import to_mjd


def test_b_is_beta_times_the_planted_density_factor(simulated, histories):
    pairs = histories[70009].kept_pairs
    factor = np.exp(
        simulated.correction.at((pairs["start_mjd"] + pairs["end_mjd"]) / 2, np.full(len(pairs), 360))
    )
    assert np.median(pairs["b_m2_kg"] / factor) == pytest.approx(simulated.truth["beta_m2_kg"][8], rel=0.02)


@pytest.mark.parametrize("eccentricity", [0.001, 0.035])
def test_the_drag_integral_agrees_with_sampling_every_minute(histories, atmosphere, eccentricity):
    sets = histories[70007].sets[:5].copy()
    sets["eccentricity"] = eccentricity
    mjd = np.arange(*to_mjd(sets["epoch"][[0, -1]]), 1 / 1440)
    states_m = sgp4_states(sets, mjd)
    by_minute = 60 * drag_power(states_m, atmosphere.sample(mjd, states_m[:, :3])).sum()
    assert gap_integrals_kg_s2(sets, atmosphere).sum() == pytest.approx(by_minute, rel=0.005)


def test_pairs_are_three_days_long_and_keep_clear_of_the_reentry(histories):
    falling, staying = histories[70009], histories[70002]
    assert (falling.pairs["end_mjd"] - falling.pairs["start_mjd"]).min() >= 3
    assert 30 <= to_mjd(falling.sets["epoch"][-1]) - falling.kept_pairs["end_mjd"].max() < 32
    assert Verdict.NEAR_REENTRY not in staying.pairs["verdict"], "an end of data is no re-entry"


def test_a_gap_is_not_bridged(histories, atmosphere):
    sets = np.delete(histories[70002].sets[:120], slice(40, 80))
    pairs = filter_history(sets, atmosphere, Filters()).pairs
    assert 60 < len(pairs) < 80
    assert (pairs["end_mjd"] - pairs["start_mjd"]).max() < 5


def test_a_set_from_the_future_is_not_the_last(histories, atmosphere):
    sets = np.concatenate([histories[70009].sets, histories[70009].sets[:1]])
    sets["epoch"][-1] = np.datetime64("2055-01-01")
    assert np.array_equal(filter_history(sets, atmosphere, Filters()).pairs, histories[70009].pairs)


def test_a_wild_set_is_handed_to_no_later_stage(histories, atmosphere):
    sets = histories[70002].sets[:40].copy()
    sets["eccentricity"][20] = 0.15
    assert np.array_equal(filter_history(sets, atmosphere, Filters()).sets, np.delete(sets, 20))


@pytest.mark.parametrize(
    ("field", "values", "reason"),
    [
        ("mean_motion_rev_day", np.linspace(15.2, 15.1, 20), "does not rise"),
        ("eccentricity", 0.06, "too eccentric"),
        ("epoch", np.datetime64("2016-01-01") + np.arange(20) * 40, "no two of its sets"),
    ],
)
def test_an_unusable_object_has_a_reason(histories, atmosphere, field, values, reason):
    sets = histories[70002].sets[:20].copy()
    sets[field] = values
    assert reason in filter_history(sets, atmosphere, Filters()).why_unusable


def test_a_failure_becomes_the_objects_status(histories, atmosphere, monkeypatch, tmp_path):
    monkeypatch.setattr(history_module, "gap_integrals_kg_s2", lambda *_: 1 / 0)
    write_netcdf(filter_history(histories[70002].sets, atmosphere, Filters()).to_dataset(), tmp_path / "h.nc")
    assert "ZeroDivisionError" in History.from_dataset(read_netcdf(tmp_path / "h.nc")).why_unusable
