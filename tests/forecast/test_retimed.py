"""Retimed ensembles against the same members flown in full, and how still their answers hold."""

from functools import cache

import numpy as np
import pytest
from histories import START_MJD, atmosphere
from scipy import stats

from orbitlife import Options, Orbit
from orbitlife._forecast.case import Beta, Case, Phase, planned_elements
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.falls import Fall
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.flights.members import draw_members
from orbitlife._time import format_time


@cache
def environment(members=60, day=0, seed=0):
    return Environment(atmosphere().weather, None, START_MJD + day, Options(members=members, seed=seed))


def case(*phases, age_days=0, ln_scale=0.1, **orbit):
    orbit = Orbit(**{"inclination_deg": 75, "epoch": format_time(START_MJD - age_days)} | orbit)
    return Case(planned_elements(orbit), Beta.given(0.02, ln_scale), phases)


def falling(years=None, beta_m2_kg=0.02, **others):
    return Phase(years=years, beta_m2_kg=beta_m2_kg, **others)


def days(lifetimes, share):
    return lifetimes.quantile_mjd(share) - lifetimes.start_mjd


CASES = {
    "weeks": case(altitude_km=300),
    "years": case(altitude_km=480, inclination_deg=97.3, ltan="10:30"),
    "decades": case(altitude_km=610),
    "eccentric": case(altitude_km=650, eccentricity=0.05),
    "old set": case(altitude_km=430, age_days=300),
    "sail": case(falling(3), falling(beta_m2_kg=0.2), altitude_km=600),
    "held, then a burn": case(falling(4, hold_orbit=True), falling(perigee_km=380), altitude_km=900),
}


@pytest.mark.parametrize("name", CASES)
def test_three_pilots_give_the_full_ensembles_dates_and_heights(name, monkeypatch):
    full = fly(CASES[name], environment(), keep_tracks=True, in_full=True)
    flown, original = [], Fall.flown
    monkeypatch.setattr(Fall, "flown", lambda *given: flown.append(given[1]) or original(*given))
    quick = fly(CASES[name], environment(), keep_tracks=True)
    assert set(flown) == {None} and len(flown) <= 3
    errors = np.log((quick.reentry_mjd - full.start_mjd) / (full.reentry_mjd - full.start_mjd))
    assert abs(np.median(errors)) < 0.02
    for share in (0.1, 0.5, 0.9):
        assert days(quick, share) == pytest.approx(days(full, share), rel=0.04)
    halfway = np.array([full.start_mjd + days(full, 0.5) / 2])
    heights_km = [each.height_quantiles_km(halfway, np.array([0.5])) for each in (quick, full)]
    assert heights_km[0] == pytest.approx(heights_km[1], abs=4)


def test_members_that_burn_from_different_heights_share_pilots_by_group():
    burning = case(falling(2), falling(perigee_km=440), altitude_km=590, ln_scale=0.25)
    quick, full = (fly(burning, environment(200), in_full=each) for each in (False, True))
    assert np.mean(quick.reentry_mjd != full.reentry_mjd) > 0.5
    assert np.abs(np.median(np.log((quick.reentry_mjd - START_MJD) / (full.reentry_mjd - START_MJD)))) < 0.01


def test_the_last_hours_are_flown_in_full():
    quick, full = (fly(case(altitude_km=180), environment(), in_full=each) for each in (False, True))
    assert np.array_equal(quick.reentry_mjd, full.reentry_mjd)


def test_a_perigee_that_swings_over_decades_is_flown_in_full():
    critical = case(altitude_km=1000, eccentricity=0.05, inclination_deg=63.4, arg_perigee_deg=180)
    quick, full = (fly(critical, environment(34), in_full=each) for each in (False, True))
    assert np.isfinite(full.reentry_mjd).any()
    assert np.array_equal(quick.reentry_mjd, full.reentry_mjd)


def test_a_member_is_the_same_however_many_there_are():
    few, many = (fly(CASES["years"], environment(members)) for members in (60, 1000))
    assert few.reentry_mjd == pytest.approx(many.reentry_mjd[:60], abs=1e-6)


def test_the_errors_of_beta_follow_students_law():
    errors = np.log(draw_members(case(altitude_km=500), environment(1000), 1000).beta_factor)
    assert stats.kstest(errors, stats.t(4, scale=0.1).cdf).statistic < 0.005


@pytest.mark.parametrize("altitude_km", [470, 520, 570])
def test_a_median_holds_still_with_the_seed_and_each_member_from_day_to_day(altitude_km):
    today, tomorrow, reseeded = (
        fly(case(altitude_km=altitude_km), each)
        for each in (environment(1000), environment(1000, day=1), environment(1000, seed=1))
    )
    assert days(reseeded, 0.5) == pytest.approx(days(today, 0.5), rel=0.025)
    moves = np.log((tomorrow.reentry_mjd - START_MJD) / (today.reentry_mjd - START_MJD))
    # Members that were drawn anew would move by about 50 %.
    assert 0 < np.quantile(np.abs(moves), 0.9) < 0.05
