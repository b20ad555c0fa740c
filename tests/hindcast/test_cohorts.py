import csv
import json
from calendar import month_abbr
from dataclasses import replace

import numpy as np
import pytest
from command_line import fails, run
from histories import atmosphere
from long_histories import catalogue, save_catalogue

from orbitlife._elements.sets import ElementSets
from orbitlife._forecast.futures.skies import Assumptions
from orbitlife._hindcast.cohort_scores import score_cohorts
from orbitlife._hindcast.cohorts import CohortCase, Cohorts
from orbitlife._hindcast.satcat import Entry
from orbitlife._time import parse_time, to_mjd

YEAR, START = 365.25, parse_time("2009-01-20")


def case(norad_id, lived, early, median, late, probability):
    times = (YEAR * years for years in (lived, 10, median, early, late))
    return CohortCase("forecast", "own_history", 0.0, norad_id, "ok", 0.0, *times, probability)


def test_scores_worked_by_hand():
    (row,) = score_cohorts(
        [
            case(1, 2, 1, 2, 3, 1.0),
            case(2, 1, 2, 3, 4, 0.9),
            # Still up at the record's end: late if the interval had closed, and else within it.
            case(3, np.inf, 3, 4, 6, 0.9),
            case(4, np.inf, 3, 5, 12, 0.5),
            # Too short, and too long for the record, to be scored as lives.
            case(5, 0.5, 0.4, 0.5, 0.6, 1.0),
            case(6, 8, 6, 7, 9, 0.0),
        ]
    )
    assert (row["objects"], row["still_up"], row["promised"]) == (4, 2, 4)
    assert (row["after_p95_percent"], row["before_p05_percent"], row["coverage_percent"]) == (25, 25, 50)
    assert (row["forecast_over_true"], row["median_error_percent"]) == pytest.approx((0.75, 55))
    assert row["promised_and_down_percent"] == 75
    assert row["brier_5_years"] == pytest.approx((0.01 + 0.81 + 0.25) / 6)


def replayed(sets, satcat, weather):
    return Cohorts(ElementSets(sets), satcat, weather, Assumptions(members=8)).replay(
        START, ["own_history"], ["forecast"], 5
    )


def test_neither_the_choice_nor_the_forecast_depends_on_what_came_later():
    sets, truth = catalogue()
    satcat = {key: Entry(str(key), "DEBRIS", mjd, np.nan) for key, _, mjd in truth}
    weather, moved = atmosphere().weather, sets.copy()
    honest = replayed(sets, satcat, weather)
    moved["mean_motion_rev_day"][to_mjd(sets["epoch"]) > START] += 0.1
    later = np.arange(weather.first_mjd, weather.end_mjd) >= START
    for each in honest:
        satcat[each.norad_id] = replace(satcat[each.norad_id], decay_mjd=START + 50)
    spoiled = replayed(moved, satcat, replace(weather, f107_sfu=weather.f107_sfu + 60 * later))
    assert len(honest) == 5
    assert [(each.norad_id, each.reentry_mjd) for each in spoiled] == [
        (each.norad_id, each.reentry_mjd) for each in honest
    ]


def test_payloads_and_lost_objects_are_left_out():
    sets, truth = catalogue()
    satcat = {key: Entry(str(key), "DEBRIS", mjd, np.nan) for key, _, mjd in truth}
    payload, lost, *others = (each.norad_id for each in replayed(sets, satcat, atmosphere().weather))
    satcat[payload], satcat[lost] = (
        replace(satcat[payload], kind="PAYLOAD"),
        replace(satcat[lost], decay_mjd=np.inf),
    )
    sets = sets[(sets["norad_id"] != lost) | (to_mjd(sets["epoch"]) < START + 400)]
    assert [each.norad_id for each in replayed(sets, satcat, atmosphere().weather)][:3] == others


def test_the_command_compares_methods_on_the_same_objects(tmp_path):
    sets, bodies = save_catalogue(tmp_path)
    (tmp_path / "msafe.txt").write_text(
        "".join(f"{2008 + m // 12}.5 {month_abbr[m % 12 + 1]} 200 130 80 20 12 6\n" for m in range(200))
    )
    command = ["hindcast", sets, "--decays", bodies, "--start", "2009-01-20", "--objects", 12, "--members", 8]
    methods = ["--method", "mass_area", "--method", "msafe_mass_area", "--msafe", tmp_path / "msafe.txt"]
    rows = json.loads(run(*command, *methods, "--format", "json", "--cases", tmp_path / "cases.csv").stdout)
    by_method = {(row["kind"], row["method"]): row for row in rows}
    assert len(rows) == 3 and len({row["objects"] for row in rows}) == 1
    # The simulated air is about as thin as the real one, so the recorded Sun leaves little error.
    assert by_method["reconstruction", "mass_area"]["median_error_percent"] < 10
    assert by_method["forecast", "msafe_mass_area"]["forecast_over_true"] < 0.9
    assert len(list(csv.DictReader((tmp_path / "cases.csv").open()))) == 36
    assert "--start takes no --lead" in fails(*command, "--lead", 30)
    assert "go together" in fails(*command, "--method", "msafe_history")
