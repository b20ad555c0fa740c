from dataclasses import replace

import numpy as np
import pytest
from histories import START_MJD, atmosphere, history
from long_histories import catalogue, planted_ln_factor

from orbitlife import Options
from orbitlife._ballistic.calibration import FITTED_DTYPE, Calibration
from orbitlife._ballistic.climatology_fit import fit_climatology, long_falls
from orbitlife._ballistic.spheres import SPHERE_DTYPE
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._environment.correction import DensityCorrection
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.state.from_history import history_state
from orbitlife._formats.climatology import read_climatology, shipped_climatology, write_climatology
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import parse_time


def test_the_fit_finds_a_planted_error(tmp_path):
    sets, truth = catalogue()
    falls = long_falls(sets, atmosphere())
    write_climatology(
        fit_climatology(falls, {key: beta for key, beta, _ in truth}, "nrlmsise00"), tmp_path / "air.json"
    )
    found = read_climatology(tmp_path / "air.json")
    flux_sfu, altitude_km = [70, 105, 140], [400, 500, 600]
    total = found.by_level(flux_sfu, altitude_km) + found.by_year([parse_time("2012-01-01")], altitude_km)
    np.testing.assert_allclose(total, planted_ln_factor(flux_sfu, altitude_km), atol=0.06)
    assert fit_climatology(falls, {}, "nrlmsise00") is None


@pytest.mark.parametrize(
    ("day", "altitude_km", "measured"), [("2019-07-01", 490, 0.56), ("2023-07-01", 480, 0.83)]
)
def test_the_shipped_one_agrees_with_densities_measured_on_board(day, altitude_km, measured):
    """TU Delft's accelerometer densities over NRLMSISE-00's, which no fit here has seen."""
    mjd = parse_time(day) + np.arange(-180.0, 180)
    ln_factor = (
        shipped_climatology("nrlmsise00").under(atmosphere().weather).at(mjd, np.full(360, altitude_km))
    )
    assert np.exp(ln_factor.mean()) == pytest.approx(measured, rel=0.1)


def test_msis_21_is_thinner_and_needs_less_correction():
    old, new = (
        shipped_climatology(model).by_level([70, 140], [300, 500]) for model in ("nrlmsise00", "msis21")
    )
    assert np.all((old < new) & (new < 0))


def life_days(inputs, start_mjd):
    start = tracks.packed(MeanElements(start_mjd, EARTH_RADIUS_M + 480e3, 0.001, 1.0))
    return tracks.fly_track(inputs, start, 0.02, 0, start_mjd + 9000)[0][-1, 0] - start_mjd


def calibrated(ln_factor, ln_scale, anchored, start_mjd, **assumed):
    """The life under a calibration of 2005 that found the climatology plus `ln_factor`."""
    weather, first_mjd, heights_km = (
        atmosphere().weather,
        parse_time("2005-01-01"),
        np.array([170.0, 300, 500, 800]),
    )
    usual = (
        shipped_climatology("nrlmsise00")
        .under(weather)
        .at(first_mjd + 2.0 * np.arange(180)[:, None], heights_km)
    )
    correction = DensityCorrection(first_mjd, 2.0, heights_km, usual + ln_factor)
    calibration = Calibration(
        correction,
        0 * usual + 0.02,
        np.empty(0, FITTED_DTYPE),
        np.empty(0, SPHERE_DTYPE),
        ln_scale,
        "nrlmsise00",
    )
    environment = Environment(
        weather, calibration, weather.end_mjd, Options(weather="observed", members=1, **assumed)
    )
    expected = life_days(environment.corrected_inputs(anchored=anchored), start_mjd)
    # The fit of β and the members' flights hold one correction in two forms.
    assert life_days(
        environment.member_inputs(0, start_mjd, start_mjd + 9000, anchored=anchored), start_mjd
    ) == pytest.approx(expected, rel=0.005)
    return expected


def test_a_calibration_fades_into_the_climatology():
    weather, soon, late = atmosphere().weather, parse_time("2005-02-01"), parse_time("2019-01-01")
    usual = tracks.observed_inputs(atmosphere(), shipped_climatology("nrlmsise00").under(weather))
    assert calibrated(0.4, 0.1, False, soon) < 0.95 * life_days(usual, soon)
    assert calibrated(0.4, 0.1, False, late) == pytest.approx(life_days(usual, late), rel=0.005)
    # Without spheres its scale means nothing to a given β; but a β fitted under it keeps that scale.
    assert calibrated(0.4, np.nan, False, soon) == pytest.approx(life_days(usual, soon), rel=0.01)
    assert calibrated(0.4, np.nan, True, late) < 0.95 * life_days(usual, late)


def test_the_plain_model_is_left_alone_where_asked_for():
    weather = atmosphere().weather
    for options in (Options(weather="constant"), Options(density_correction="none")):
        environment = Environment(weather, None, 60000, replace(options, members=1))
        inputs = environment.member_inputs(0, 60000, 60010, anchored=False)
        assert environment.options.density_correction == "none"
        assert not inputs.correction.any() and np.array_equal(
            inputs.profile, tracks.observed_inputs(atmosphere()).profile
        )


def test_a_calibration_cannot_hurt_a_forecast_from_a_current_history():
    sets, weather = history(days=100)[0], atmosphere().weather
    wild = np.random.default_rng(0).normal(0, 0.3, (200, 2))
    correction = DensityCorrection(START_MJD - 20, 2.0, np.array([200.0, 800]), wild)
    calibration = Calibration(
        correction, 0 * wild + 0.02, np.empty(0, FITTED_DTYPE), np.empty(0, SPHERE_DTYPE), 0.1, "nrlmsise00"
    )

    def reentries(calibration, as_of_mjd):
        environment = Environment(weather, calibration, as_of_mjd, Options(members=4))
        return fly(history_state(sets, environment).case, environment).reentry_mjd.tolist()

    assert reentries(calibration, START_MJD + 101) == reentries(None, START_MJD + 101)
    # For a history that ended long before, it has measured the air of the flight.
    assert reentries(calibration, START_MJD + 300) != reentries(None, START_MJD + 300)
