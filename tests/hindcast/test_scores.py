from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from orbitlife._catalogue.record import due_forecasts
from orbitlife._files.netcdf import write_netcdf
from orbitlife._hindcast.scores import Forecast, Outcomes, forecast_frame, score
from orbitlife._hindcast.tables import (
    case_rows,
    cases_dataset,
    cohort_scores,
    horizon_scores,
    lead_scores,
    read_cases,
)

YEAR = 365.25
NO_ANSWER = (np.nan,) * 4


def forecast(norad_id, early, median, late, probability):
    return Forecast(
        kind="forecast",
        method="own_history",
        lead_days=30,
        as_of_mjd=0.0,
        norad_id=norad_id,
        status="ok",
        start_mjd=0.0,
        reentry_p05_mjd=early * YEAR,
        reentry_mjd=median * YEAR,
        reentry_p95_mjd=late * YEAR,
        probability_5_years=probability,
    )


def cohort(*cases):
    """Each case has the true life, the 5, 50 and 95 % lives, and a probability. Ten years are known."""
    forecasts = forecast_frame(forecast(key, *case[1:]) for key, case in enumerate(cases))
    return forecasts, Outcomes({key: case[0] * YEAR for key, case in enumerate(cases)}, 10 * YEAR)


@pytest.mark.parametrize("table", [cohort_scores, lead_scores])
def test_one_hit_and_nine_failures_cover_a_tenth(table):
    (row,) = table(*cohort((2, 1, 2, 3, 1.0), *[(2, *NO_ANSWER)] * 9))
    assert (row["objects"], row["unanswered"], row["coverage_percent"]) == (10, 9, 10)
    assert (row["median_error_percent"], row["mean_error_percent"]) == (np.inf, 90)


def test_no_answer_has_the_worst_brier_score():
    (row,) = cohort_scores(*cohort((2, 1, 2, 3, 1.0), (2, *NO_ANSWER)))
    assert row["brier_5_years"] == 0.5


def test_scores_worked_by_hand():
    (row,) = cohort_scores(
        *cohort(
            (2, 1, 2, 3, 1.0),
            (1, 2, 3, 4, 0.9),
            # Still up at the record's end: late if the interval had closed, and never covered.
            (np.inf, 3, 4, 6, 0.9),
            (np.inf, 3, 5, 12, 0.5),
            # Too short, and too long for the record, to be scored as lives.
            (0.5, 0.4, 0.5, 0.6, 1.0),
            (8, 6, 7, 9, 0.0),
        )
    )
    assert (row["objects"], row["still_up"], row["promised"]) == (4, 2, 4)
    assert (row["after_p95_percent"], row["before_p05_percent"], row["coverage_percent"]) == (25, 25, 25)
    assert (row["forecast_over_true"], row["median_error_percent"]) == pytest.approx((0.75, 55))
    assert row["width_percent"] == pytest.approx((75 + 100) / 2)
    assert row["promised_and_down_percent"] == row["after_median_percent"] + 25 == 75
    assert (row["median_forecast_years"], row["longest_forecast_years"]) == (3.5, 5)
    assert row["brier_5_years"] == pytest.approx((0.01 + 0.81 + 0.25) / 6)


def test_error_bars_count_starts_and_not_objects():
    def late_share(objects_of_a_start):
        forecasts, outcomes = cohort(*[(life, 1, 2, 3, 1.0) for life in [2, 4] * 8] * objects_of_a_start)
        (row,) = cohort_scores(forecasts.assign(as_of_mjd=forecasts.index % 16 * 366.0), outcomes)
        return row["after_p95_percent"], row["after_p95_percent_se"]

    assert late_share(1) == late_share(10) == (50, pytest.approx(100 * (0.25 / 16) ** 0.5, rel=0.3))
    assert np.isnan(cohort_scores(*cohort((2, 1, 2, 3, 1.0)))[0]["after_p95_percent_se"])


def test_horizons_see_a_forecast_that_was_far_too_long():
    forecasts, outcomes = cohort((2, 1, 2, 3, 1.0), (2, 20, 30, 40, 0.0), (2, 1, 2, 3, 1.0))
    forecasts = forecasts.assign(within_reach=[True, False, True], drawn=[True, True, False])
    assert cohort_scores(forecasts, outcomes)[0]["brier_5_years"] == 0
    rows = horizon_scores(forecasts, replace(outcomes, end_mjd=6 * YEAR))
    assert [row["years"] for row in rows] == [1, 2, 3, 5]
    assert [rows[-1][key] for key in ("objects", "stated_percent", "down_percent", "brier")] == [
        2,
        50,
        100,
        0.5,
    ]


def test_our_true_forecast_chooses_the_lives_of_every_method():
    short, scored = forecast(0, 0.2, 0.5, 0.8, 1.0), forecast(0, 1, 2, 3, 1.0)
    for ours, others, lives in ((short, scored, 0), (scored, short, 1)):
        forecasts = [replace(others, method="msafe_history"), replace(others, kind="reconstruction"), ours]
        rows = cohort_scores(forecast_frame(forecasts), Outcomes({0: YEAR}, 10 * YEAR))
        assert [row["objects"] for row in rows] == [lives] * 3


def test_a_split_scores_the_reentries_on_either_side():
    rows = lead_scores(*cohort((2, 1, 2, 3, 1.0), (4, 1, 2, 3, 1.0)), split_mjd=3 * YEAR)
    assert [(row["reentries"][:4], row["bias_percent"]) for row in rows] == [
        ("all", -25),
        ("befo", 0),
        ("from", -50),
    ]


def test_the_catalogue_counts_a_failure_once_its_object_is_down():
    record = pd.DataFrame({"norad_id": [1, 2, 3], "made_mjd": 0.0, "status": ["ok", "failed", "failed"]})
    record = record.assign(median_mjd=[10, np.nan, np.nan])
    record = record.assign(early_mjd=record.median_mjd - 2, late_mjd=record.median_mjd + 2)
    outcomes = Outcomes({1: 11, 2: 15}, end_mjd=15)
    scores = score(due_forecasts(record, outcomes, now_mjd=20), outcomes)
    assert (scores["objects"], scores["coverage_percent"]) == (2, 50)


def test_stored_cases_score_alike_with_the_columns_of_any_version(tmp_path):
    forecasts, outcomes = cohort((2, 1, 2, 3, 1.0), (np.inf, 3, 4, 6, 0.9), (2, *NO_ANSWER))
    stored = cases_dataset(forecasts, outcomes)
    write_netcdf(cases_dataset(forecasts[:0], outcomes), tmp_path / "none.nc")
    write_netcdf(
        stored.drop_vars(["case_name", "case_lead_days", "case_within_reach", "case_drawn"]),
        tmp_path / "cohort.nc",
    )
    read = read_cases([tmp_path / "none.nc", tmp_path / "cohort.nc"])
    np.testing.assert_equal(
        cohort_scores(*read, by_start=True), cohort_scores(forecasts, outcomes, by_start=True)
    )
    assert [row["verdict"] for row in case_rows(*read)] == ["inside", "later", "no answer"]

    forecasts = forecasts[forecasts.norad_id != 1]
    lacking = ["case_as_of_mjd", "case_record_end_mjd", "case_probability_5_years", "case_rank"]
    write_netcdf(cases_dataset(forecasts, outcomes).drop_vars(lacking), tmp_path / "lead.nc")
    np.testing.assert_equal(
        lead_scores(*read_cases([tmp_path / "lead.nc"])), lead_scores(forecasts, outcomes)
    )

    nothing = read_cases([tmp_path / "none.nc"])
    assert cohort_scores(*nothing, by_start=True) == lead_scores(*nothing) == case_rows(*nothing) == []
    assert horizon_scores(*nothing) == []
