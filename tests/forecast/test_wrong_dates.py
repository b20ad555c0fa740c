"""A craft that will stay up gets no near date from its thrust, its station keeping or a stray B*."""

import numpy as np
import pytest
from histories import START_MJD, atmosphere, history, holding, shifted

from orbitlife import Options
from orbitlife._ballistic.calibration import FITTED_DTYPE, Calibration
from orbitlife._ballistic.links import LINK_DTYPE
from orbitlife._ballistic.spheres import SPHERE_DTYPE
from orbitlife._catalogue.forecasts import forecast_rows
from orbitlife._catalogue.parts import object_table
from orbitlife._elements.sets import ElementSets
from orbitlife._environment.correction import DensityCorrection
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.state.from_history import screened_state
from orbitlife._propagation.mean_elements import MeanElements


def observed(calibration=None):
    assumed = Options(weather="observed", members=2, horizon_years=1, density_correction="none")
    return Environment(atmosphere().weather, calibration, START_MJD + 2000, assumed)


def state_of(sets, **keywords):
    return screened_state(sets, observed(), **keywords)


def with_bstar(sets, beta):
    """The sets with the B* that gives this β."""
    sets["bstar_per_earth_radius"] = 1e-3
    sets["bstar_per_earth_radius"] *= beta / state_of(sets[-1:]).beta.m2_kg
    return sets


def lowered(days=40, from_day=0):
    return history(days=days, altitude_km=940, beta=0.01, thrust=lambda day, _: -30 * (day >= from_day))[0]


def test_bstar_stays_within_what_a_flat_history_allows():
    sets = history(days=30, altitude_km=950, beta=1e-4)[0]
    assert state_of(with_bstar(sets, 0.005)).status == "bstar_only"
    state = state_of(with_bstar(sets, 0.2))
    assert (state.status, state.case) == ("no_decay", None)
    assert "fall so little" in state.notes[-1]


def test_a_high_bstar_does_not_overrule_the_fall_of_two_sets():
    sets = with_bstar(history(days=30, altitude_km=550)[0][[0, -1]], 0.6)
    assert state_of(sets).beta.m2_kg == pytest.approx(0.02, rel=0.2)


def test_the_bstar_of_foil_is_judged_by_the_type():
    sets = with_bstar(history(days=1, altitude_km=670)[0][:1], 12)
    assert "only foil, thrust" in state_of(sets).notes[-1]
    assert state_of(sets, object_type="payload").case is None
    assert "foil" not in state_of(sets, object_type="debris").notes[-1]


def test_a_slow_descent_in_thin_air_is_thrust():
    state = state_of(lowered())
    assert (state.status, state.case) == ("manoeuvring", None)


def test_beta_comes_from_the_fall_before_a_slow_descent():
    state = state_of(lowered(days=460, from_day=400))
    assert state.status == "manoeuvring"
    assert state.beta.m2_kg < 0.03


def test_a_calibration_does_not_bring_the_beta_of_thrust_back():
    fitted = np.array([(70001, 0.9, 0.01, 0.03, 20, 0, START_MJD, START_MJD + 40)], FITTED_DTYPE)
    flat = np.zeros((30, 2))
    correction = DensityCorrection(START_MJD, 2.0, np.array([200.0, 800.0]), flat)
    calibration = Calibration(
        correction, flat + 0.02, fitted, np.empty(0, SPHERE_DTYPE), np.nan, "nrlmsise00"
    )
    assert screened_state(lowered(), observed(calibration)).case is None


@pytest.mark.parametrize(
    ("object_type", "status"), [("payload", "manoeuvring"), ("debris", "outlives_horizon")]
)
def test_a_catalogue_run_uses_the_type(object_type, status):
    sets = lowered()
    objects = object_table(ElementSets(sets), {}).assign(object_type=object_type)
    assert forecast_rows(objects, {}, sets, np.empty(0, LINK_DTYPE), observed()).status.item() == status


@pytest.mark.parametrize(("days", "interval_days"), [(100, 30), (800, 365)])
def test_foil_seen_only_now_and_then_keeps_its_beta(days, interval_days):
    state = state_of(history(days=days, altitude_km=950, beta=0.6, interval_days=interval_days)[0])
    assert state.beta.m2_kg == pytest.approx(0.6, rel=0.1)


def test_a_week_of_thrust_that_follows_the_air_by_chance_gets_no_date():
    state = state_of(history(days=7, altitude_km=940, beta=0.01, thrust=lambda day, lost_m: -30)[0])
    assert state.case is None


@pytest.mark.parametrize(("days", "status"), [(7, "high_drag"), (30, "ok")])
def test_a_fast_low_fall_is_doubted_until_it_has_followed_the_air_for_weeks(days, status):
    assert state_of(history(days=days, altitude_km=580, beta=0.6, noise_m=0.3)[0]).status == status


def test_repeated_small_rises_are_station_keeping():
    burns = dict.fromkeys([2, 5, 8, 11], 0.04)
    state = state_of(history(days=14, altitude_km=600, interval_days=0.4, noise_m=2, burns=burns)[0])
    assert (state.status, state.case) == ("manoeuvring", None)


def test_a_short_drift_amid_station_keeping_gives_no_beta():
    hold = holding()
    sets = history(
        days=130,
        altitude_km=560,
        beta=0.01,
        thrust=lambda day, lost_m: hold(day, lost_m) * (not 50 < day < 80),
    )[0]
    assert state_of(sets).case is None


def test_a_higher_set_after_a_long_gap_is_the_start():
    sets = history(days=60)[0]
    last = MeanElements.from_sets(sets[-1:])
    later = last.coasted(last.mjd + 320)
    state = state_of(np.append(sets, shifted(later.to_sets(70001), 0, 5)))
    assert state.start.mjd == pytest.approx(last.mjd[0] + 320, abs=1e-3)


@pytest.mark.parametrize("later_sets", [1, 2])
def test_a_deep_fall_in_a_gap_does_not_replace_a_measured_beta(later_sets):
    sets = history(days=322, altitude_km=600)[0]
    state = state_of(np.append(sets[:120], shifted(sets[-later_sets:], slice(None), -60)))
    assert (state.status, state.beta.m2_kg) == ("manoeuvring", pytest.approx(0.02, rel=0.1))


def test_foil_in_an_eccentric_orbit_needs_no_proof():
    state = state_of(history(days=7, altitude_km=950, beta=0.6, eccentricity=0.02)[0])
    assert state.beta.m2_kg == pytest.approx(0.6, rel=0.1)
