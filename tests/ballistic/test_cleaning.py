import numpy as np
import pytest
from histories import START_MJD, history, inputs, shifted

from orbitlife._ballistic.cleaning import clean
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.own_history import Evidence
from orbitlife._elements.reader import read_elements
from orbitlife._time import format_date, parse_time, to_mjd


def cleaned(sets):
    return clean(link_sets(sets[linkable(sets, 0, np.inf)], inputs()))


def beta_of(result):
    return Evidence.of(result.intervals).fit().beta_m2_kg


@pytest.mark.parametrize(
    ("interval_days", "eccentricity", "altitude_km"),
    [(0.4, 0.001, 450), (7, 0.001, 450), (7, 0.07, 850), (1, 0.001, 750)],
)
def test_a_passive_object_is_left_whole(interval_days, eccentricity, altitude_km):
    result = cleaned(
        history(altitude_km=altitude_km, interval_days=interval_days, eccentricity=eccentricity)[0]
    )
    assert (len(result.outlier_mjd), len(result.powered_mjd)) == (0, 0)
    assert beta_of(result) == pytest.approx(0.02, rel=0.015)


@pytest.mark.parametrize("rows", [[40], [40, 41], [0], [-1], range(60, 75)], ids=str)
@pytest.mark.parametrize("km", [-2, 8])
def test_outliers_and_a_siblings_sets_are_flagged_and_beta_hardly_moves(rows, km):
    sets, rows = history(altitude_km=500)[0], list(rows)
    result = cleaned(shifted(sets, rows, km))
    assert result.outlier_mjd.tolist() == to_mjd(sets["epoch"][rows]).tolist()
    assert len(result.powered_mjd) == 0
    assert beta_of(result) == pytest.approx(0.02, rel=0.015)


@pytest.mark.parametrize(("km", "interval_days"), [(1, 1), (-3, 1), (4, 7)])
def test_a_burn_splits_the_history_and_the_later_stretch_is_used(km, interval_days):
    sets, _ = history(
        beta=lambda day: 0.02 if day < 100 else 0.026, burns={100: km}, interval_days=interval_days
    )
    result = cleaned(sets)
    ((first, last),) = result.powered_mjd - START_MJD
    assert first <= 100 <= last < first + 2 * interval_days
    assert beta_of(result) == pytest.approx(0.026, rel=0.02)


def test_station_keeping_is_a_powered_phase():
    result = cleaned(history(beta=lambda day: 1e-9 if day < 120 else 0.02)[0])
    ((first, last),) = result.powered_mjd - START_MJD
    assert (first, last) == pytest.approx((0, 120), abs=7)
    assert beta_of(result) == pytest.approx(0.02, rel=0.02)


def test_a_fall_that_no_balloon_could_match_is_thrust():
    result = cleaned(history(days=60, altitude_km=1000, beta=60.0)[0])
    assert len(result.intervals) == 0
    assert len(result.powered_mjd) == 1


def test_a_sail_is_a_step():
    fit = Evidence.of(
        cleaned(history(altitude_km=520, beta=lambda day: 0.02 if day < 130 else 0.09)[0]).intervals
    ).fit()
    assert fit.beta_m2_kg == pytest.approx(0.09, rel=0.02)
    assert fit.step_mjd - START_MJD == pytest.approx(130, abs=5)


def test_a_long_gap_is_no_fault():
    sets, _ = history(days=400, altitude_km=520)
    result = cleaned(np.delete(sets, slice(60, 330)))
    assert len(result.powered_mjd) == 0
    assert beta_of(result) == pytest.approx(0.02, rel=0.03)


def test_a_rising_orbit_gives_no_beta():
    sets, _ = history(days=60)
    sets["mean_motion_rev_day"] = sets["mean_motion_rev_day"][::-1]
    assert Evidence.of(cleaned(sets).intervals).fit() is None


def real_phases(real_data, name):
    return cleaned(read_elements([real_data / "lives" / name]).sets).powered_mjd


def test_tiangong_was_reboosted_until_late_2015(real_data):
    phases = real_phases(real_data, "tiangong-1.csv.gz")
    assert len(phases) >= 10
    assert format_date(phases[-1, 1])[:7] == "2015-12"


def test_goce_flew_drag_free_until_october_2013(real_data):
    phases = real_phases(real_data, "goce.csv.gz")
    # Its xenon ran out on 21 October.
    assert phases[-1, 1] == pytest.approx(parse_time("2013-10-21"), abs=4)
    assert np.diff(phases).sum() > 0.85 * (parse_time("2013-10-21") - parse_time("2009-09-14"))


def test_delfi_c3_never_manoeuvred(real_data):
    assert len(real_phases(real_data, "delfi-c3.tle.gz")) == 0
