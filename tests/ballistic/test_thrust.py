"""Simulated engines against simulated free fall, and real Starlinks against real rocket bodies."""

import numpy as np
import pytest
from histories import START_MJD, history, holding, inputs

from orbitlife._ballistic.cleaning import clean
from orbitlife._ballistic.links import link_sets
from orbitlife._ballistic.own_history import Evidence
from orbitlife._elements.reader import read_elements


def cleaned(**keywords):
    return clean(link_sets(history(**keywords)[0], inputs()))


def beta_of(result):
    fit = Evidence.of(result.intervals).fit()
    return fit and fit.beta_m2_kg


@pytest.mark.parametrize("days", [7, 14, 100])
@pytest.mark.parametrize("altitude_km", [360, 480, 570])
def test_holding_by_small_burns_gives_no_beta(altitude_km, days):
    result = cleaned(days=days, altitude_km=altitude_km, thrust=holding())
    assert np.diff(result.powered_mjd).sum() > 0.7 * days
    assert beta_of(result) is None


@pytest.mark.parametrize(("altitude_km", "m_day"), [(350, 4000), (900, 300), (1200, 60)])
def test_raising_shows_at_any_height(altitude_km, m_day):
    result = cleaned(days=30, altitude_km=altitude_km, thrust=lambda *_: m_day)
    assert np.diff(result.powered_mjd).sum() > 25
    assert beta_of(result) is None


@pytest.mark.parametrize(
    ("altitude_km", "m_day", "days"), [(790, -1100, 140), (560, -4000, 14), (700, -600, 100), (650, -900, 30)]
)
def test_a_fall_that_ignores_the_air_is_thrust(altitude_km, m_day, days):
    result = cleaned(days=days, altitude_km=altitude_km, beta=0.01, thrust=lambda *_: m_day)
    assert np.diff(result.powered_mjd).sum() > 0.8 * days
    assert beta_of(result) is None


@pytest.mark.parametrize(("altitude_km", "beta"), [(790, 5.0), (600, 1.0), (520, 0.3)])
def test_a_fall_as_fast_that_follows_the_air_is_drag(altitude_km, beta):
    result = cleaned(days=30, altitude_km=altitude_km, beta=beta)
    assert len(result.powered_mjd) == 0
    assert result.follows_air
    assert beta_of(result) == pytest.approx(beta, rel=0.05)


def test_beta_comes_from_the_fall_after_holding_and_lowering():
    hold = holding(until_day=60)
    result = cleaned(
        days=140, altitude_km=550, thrust=lambda day, lost_m: hold(day, lost_m) - 4000 * (60 <= day < 80)
    )
    assert result.powered_mjd.ravel() - START_MJD == pytest.approx([0, 80], abs=4)
    assert beta_of(result) == pytest.approx(0.02, rel=0.03)


def test_a_sail_that_opens_after_holding_is_drag():
    result = cleaned(days=100, altitude_km=620, beta=lambda day: 0.02 + (day > 60), thrust=holding(60))
    assert beta_of(result) == pytest.approx(1.02, rel=0.05)


def test_turning_edge_on_is_no_thrust():
    result = cleaned(days=160, altitude_km=470, beta=lambda day: 0.06 if day < 70 else 0.025)
    assert len(result.powered_mjd) == 0


@pytest.mark.parametrize("interval_days", [30, 365])
def test_a_sparse_history_survives_a_model_that_is_wrong_by_the_solar_cycle(interval_days):
    def beta(day):
        return 0.012 * 2 ** (np.cos(2 * np.pi * day / 4000) / 2)

    result = cleaned(days=4000, altitude_km=620, beta=beta, interval_days=interval_days)
    assert (len(result.powered_mjd), len(result.outlier_mjd)) == (0, 0)
    assert Evidence.of(result.intervals).step_mjd == -np.inf


def test_real_starlinks_that_held_their_height_for_a_month_are_powered(real_data):
    held = []
    for _, sets in read_elements([real_data / "starlink/2025-11.tle.gz"]).histories():
        # About 1 km.
        if len(sets) > 15 and np.ptp(sets["mean_motion_rev_day"]) < 0.003:
            held.append(len(clean(link_sets(sets, inputs())).powered_mjd) > 0)
    assert len(held) > 150
    assert np.mean(held) >= 0.98
