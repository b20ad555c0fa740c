from dataclasses import replace

import numpy as np
import pytest

from orbitlife._config.study import Filters, Group
from orbitlife._elements.reader import read_elements
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._errors import InputError
from orbitlife._files.netcdf import records_in
from orbitlife._propagation.flight import Body
from orbitlife._propagation.propagate import propagate
from orbitlife._study.evidence import WindowEvidence
from orbitlife._study.history import filter_history
from orbitlife._study.plans import Plan, Run, scored_window, sets_of
from orbitlife._study.roster import Omission
from orbitlife._study.runs import Flight, fly_plan, score
from orbitlife._study.scores import Score
from orbitlife._time import parse_time, to_mjd

IN_ORBIT, REENTRY = Group(kind="in_orbit"), Group(kind="reentry")


def flown(history, group, betas, scenario="estimated", evidence=None, method="averaged"):
    window = scored_window(history, group, 100)
    runs = [Run("g", scenario, 1, window.kind, window.start_mjd, window.end_mjd, beta) for beta in betas]
    known = (
        {window: evidence.intervals(history.norad_id, window.start_mjd, window.end_mjd)} if evidence else {}
    )
    plan = Plan.from_dataset(Plan("cube", runs, known, history.sets, history.weather).to_dataset())
    results = fly_plan(plan, Flight(method, "nrlmsise00", 0.0, 0.8, 90))
    return records_in(results, "score", Score), records_in(results, "omission", Omission)


def scored(simulated, history, group, factor, method):
    window = scored_window(history, group, 100)
    beta = factor * simulated.truth["beta_m2_kg"][history.norad_id - 70001]
    sets, atmosphere = sets_of(window, history.sets), Atmosphere(history.weather)
    trajectory = propagate(sets[0], Body(beta), atmosphere, 110, method, simulated.correction)
    return score(Run("g", "", 1, window.kind, window.start_mjd, window.end_mjd, beta), trajectory, sets)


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
    true, double = (scored(simulated, histories[70002], IN_ORBIT, factor, method) for factor in (1, 2))
    assert abs(true.error) < 0.03 * true.observed
    assert double.error == pytest.approx(-double.observed, rel=0.1)
    true, double = (scored(simulated, histories[70009], REENTRY, factor, method) for factor in (1, 2))
    assert abs(true.error) < 1.5
    assert double.error == pytest.approx(-50, abs=6)
    assert not (true.at_least or double.at_least)


def test_a_run_that_stays_up_is_marked(histories):
    (result,), _ = flown(histories[70009], REENTRY, [1e-4])
    assert result.at_least
    assert result.predicted == pytest.approx(4 * result.observed)


@pytest.mark.parametrize("scenario", ["own_history", "network"])
def test_a_fit_uses_none_of_the_objects_sets_from_its_window(histories, atmosphere, scenario):
    def run_with_drift(norad_id, drifting):
        sets = {key: history.sets.copy() for key, history in histories.items()}
        days = to_mjd(sets[norad_id]["epoch"]) - scored_window(histories[70002], IN_ORBIT, 100).start_mjd
        sets[norad_id]["mean_motion_rev_day"] += 1e-5 * days * drifting(days)
        evidence = WindowEvidence(sets, atmosphere, 190, neighbours=True)
        (result,), _ = flown(
            replace(histories[70002], sets=sets[70002]), IN_ORBIT, [np.nan], scenario, evidence
        )
        return result.beta_m2_kg, result.predicted

    plain = run_with_drift(70002, lambda days: False)
    assert run_with_drift(70002, lambda days: days > 0) == plain
    assert run_with_drift(70002, lambda days: days < 0) != plain
    assert (run_with_drift(70003, lambda days: days > 0) != plain) == (scenario == "network")


def test_one_failing_run_leaves_the_others(histories):
    scores, omissions = flown(histories[70002], IN_ORBIT, [np.nan, 0.03])
    assert [result.beta_m2_kg for result in scores] == [0.03]
    assert [omission.norad_id for omission in omissions] == [70002]


def test_hawksats_two_runs_differ_as_in_the_thesis(real_data, atmosphere):
    history = filter_history(read_elements([real_data / "study/35004.tle.gz"]).sets, atmosphere, Filters())
    (baseline, estimated), _ = flown(history, REENTRY, [0.03125, 0.034675], method="cowell")
    assert baseline.error - estimated.error == pytest.approx(17.4 - 10.4, abs=0.5)
