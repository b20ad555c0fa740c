from dataclasses import replace

import numpy as np
import pytest

from orbitlife._config.study import Filters, Group
from orbitlife._elements.reader import read_elements
from orbitlife._errors import InputError
from orbitlife._study.history import filter_history
from orbitlife._study.plans import Plan, Run
from orbitlife._study.records import records_in
from orbitlife._study.roster import Omission
from orbitlife._study.runs import Flight, fly_plan
from orbitlife._study.scores import Score
from orbitlife._study.windows import scored_window
from orbitlife._time import parse_time, to_mjd

IN_ORBIT, REENTRY = Group(kind="in_orbit"), Group(kind="reentry")


def flown(history, group, betas, corrections=(), method="averaged"):
    window = scored_window(history, group, 100)
    place = window.kind, window.start_mjd, window.end_mjd
    runs = [Run("g", "estimated", 1, *place, beta, correction=len(corrections) - 1) for beta in betas]
    plan = Plan("cube", runs, list(corrections), history.sets, history.weather)
    results = fly_plan(Plan.from_dataset(plan.to_dataset()), Flight(method, "nrlmsise00", 0.0, 0.8))
    return records_in(results, "score", Score), records_in(results, "omission", Omission)


def test_windows(histories):
    window = scored_window(histories[70002], IN_ORBIT, 100)
    assert 0 <= parse_time("2016-04-21") - window.start_mjd < 1.5
    assert window.end_mjd == parse_time("2016-07-30")
    window = scored_window(histories[70009], REENTRY, 100)
    assert window.end_mjd == to_mjd(histories[70009].sets["epoch"][-1])
    assert 100 <= window.end_mjd - window.start_mjd < 101.5


@pytest.mark.parametrize(
    ("kept", "group", "reason"),
    [
        (slice(None), REENTRY, "above 300 km"),
        (slice(200, None), IN_ORBIT, "before its window opens on 2016-04-21"),
        (slice(220), IN_ORBIT, "window's end on 2016-07-30"),
    ],
)
def test_a_window_without_data_has_a_reason(histories, kept, group, reason):
    with pytest.raises(InputError, match=reason):
        scored_window(replace(histories[70002], sets=histories[70002].sets[kept]), group, 100)


@pytest.mark.parametrize("method", ["cowell", "averaged"])
def test_the_truth_scores_near_zero_and_more_drag_below_it(simulated, histories, method):
    high, low = simulated.truth["beta_m2_kg"][[1, 8]]
    (true, double), _ = flown(histories[70002], IN_ORBIT, [high, 2 * high], [simulated.correction], method)
    assert abs(true.error) < 0.03 * true.observed
    assert double.error == pytest.approx(-double.observed, rel=0.1)
    (true, double), _ = flown(histories[70009], REENTRY, [low, 2 * low], [simulated.correction], method)
    assert abs(true.error) < 1.5
    assert double.error == pytest.approx(-50, abs=6)
    assert not (true.at_least or double.at_least)


def test_a_run_that_stays_up_is_marked(histories):
    (score,), _ = flown(histories[70009], REENTRY, [1e-4])
    assert score.at_least
    assert score.predicted == pytest.approx(4 * score.observed)


def test_one_failing_run_leaves_the_others(histories):
    scores, omissions = flown(histories[70002], IN_ORBIT, [np.nan, 0.03])
    assert [score.beta_m2_kg for score in scores] == [0.03]
    assert [omission.norad_id for omission in omissions] == [70002]


def test_hawksats_two_runs_differ_as_in_the_thesis(real_data, atmosphere):
    history = filter_history(read_elements([real_data / "study/35004.tle.gz"]).sets, atmosphere, Filters())
    (baseline, estimated), _ = flown(history, REENTRY, [0.03125, 0.034675], method="cowell")
    assert baseline.error - estimated.error == pytest.approx(17.4 - 10.4, abs=0.5)
