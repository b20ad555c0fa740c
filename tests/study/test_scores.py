import numpy as np
import pytest
from scipy.stats import linregress

from orbitlife._study.scores import ALL_WAVES, Score, regressions, summarise
from orbitlife._study.waves import Link


def scores(scenario, errors, waves=None, betas=None):
    return [
        Score(
            "g",
            key,
            scenario,
            waves[key] if waves else 1,
            betas[key] if betas else 0.03,
            0,
            0,
            error,
            "km",
            False,
        )
        for key, error in enumerate(errors)
    ]


def summaries(rows):
    found = summarise(rows, {"g": "in_orbit", "empty": "reentry"}, ["baseline", "estimated"])
    return {(row.group, row.scenario, row.wave): row for row in found}


def test_improvement_by_group_and_wave():
    waves = [1, 1, 2, 2]
    found = summaries(scores("baseline", [2, -2, 4, 100], waves) + scores("estimated", [-1, 0, 5], waves))
    whole = found["g", "estimated", ALL_WAVES]
    assert (whole.objects, whole.summed_error, whole.baseline_summed_error) == (3, 6, 8)
    assert [found["g", "estimated", wave].improvement_percent for wave in (0, 1, 2)] == [25, 75, -25]
    assert found["empty", "estimated", ALL_WAVES].objects == 0
    assert np.isnan(found["empty", "estimated", ALL_WAVES].improvement_percent)


def test_an_outlier_leaves_both_sums():
    row = summaries(scores("baseline", [1] * 20) + scores("estimated", [0.5] * 19 + [30.5]))[
        "g", "estimated", 0
    ]
    assert (row.improvement_percent, row.outliers, row.improvement_without_outliers_percent) == (-100, 1, 50)


def test_the_three_regressions_agree_with_scipy():
    gaps, errors, betas = [5, 30, 12, 21, 38], [0.1, -0.9, 0.4, -0.3, 1.2], [0.01, 0.05, 0.02, 0.04, 0.015]
    chain = [Link("g", 0, 0, 0, gap, 0, 0, 0, 0, 1, key - 1, key, 1, 0, 0, 0) for key, gap in enumerate(gaps)]
    lines, _ = regressions(scores("baseline", [0.2] * 5) + scores("estimated", errors, betas=betas), chain)
    expected = {
        "match_distance": linregress(gaps, np.abs(errors)),
        "error_heritage": linregress(np.abs(errors[:-1]), np.abs(errors[1:])),
        "beta_response": linregress(np.subtract(betas, 0.03), np.subtract(errors, 0.2)),
    }
    assert [line.regression for line in lines] == list(expected)
    for line, fit in zip(lines, expected.values(), strict=True):
        found = line.slope, line.intercept, line.correlation, line.slope_standard_error
        assert found == pytest.approx((fit.slope, fit.intercept, fit.rvalue, fit.stderr))
