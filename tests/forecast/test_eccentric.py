"""Forecasts of transfer and Molniya orbits, and of the last hours."""

from dataclasses import replace

import numpy as np
import pytest
from histories import START_MJD, atmosphere, saved
from matplotlib.figure import Figure
from transfer_histories import transfer_history

import orbitlife
from orbitlife import Options
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._forecast.case import Beta, Case
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.flights.members import draw_members
from orbitlife._forecast.flights.resonance import split_note
from orbitlife._forecast.results.detail_plot import draw_detail, has_detail
from orbitlife._forecast.results.rows import Prediction
from orbitlife._forecast.state.initial_state import InitialState
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import to_mjd

PLAIN = Options(weather="observed", members=40, density_correction="none", horizon_years=12)


def one(tmp_path, sets, options=PLAIN, **keywords):
    return orbitlife.predict(saved(tmp_path / "sets.tle", sets), options=options, **keywords).isel(object=0)


def orbit(perigee_km, apogee_km, *angles_deg):
    sma_m = EARTH_RADIUS_M + 500 * (perigee_km + apogee_km)
    return MeanElements(START_MJD, sma_m, 500 * (apogee_km - perigee_km) / sma_m, *np.radians(angles_deg))


def environment(members=60, **assumed):
    record = atmosphere().weather
    options = Options(weather="observed", members=members, density_correction="none", **assumed)
    return Environment(record, None, record.end_mjd, options)


def flown(start, beta_m2_kg=0.02, **assumed):
    state = InitialState("ok", start=start, beta=Beta.given(beta_m2_kg, 0.15))
    return Prediction(None, None, state, fly(state.case, environment(**assumed), keep_tracks=True))


def drawn(prediction):
    figure = Figure()
    grid = figure.add_gridspec(1, 2)
    draw_detail(figure, grid[0, 0], grid[0, 1], prediction, None)
    return figure.axes


def test_a_transfer_history_gives_its_reentry(tmp_path):
    sets, true, reentry_mjd = transfer_history(135, 15_000, days=100)
    forecast = one(tmp_path, sets)
    assert (forecast.status, forecast.beta_source) == ("ok", "history")
    left_days = reentry_mjd - true.mjd[-1]
    assert to_mjd(forecast.reentry.values) == pytest.approx(reentry_mjd, abs=0.1 * left_days)
    assert to_mjd(forecast.reentry_p05.values) < reentry_mjd < to_mjd(forecast.reentry_p95.values)


def test_a_history_without_drag_says_that_beta_is_assumed(tmp_path):
    forecast = one(tmp_path, transfer_history(1500, 38_900, 63.4)[0], replace(PLAIN, members=4))
    assert forecast.beta_source == "typical"
    assert "no drag" in str(forecast.note.values)


def test_a_given_beta_is_used_on_a_lone_deep_space_set(tmp_path):
    sets, _, reentry_mjd = transfer_history(135, 15_000, days=1, noise_km=0)
    forecast = one(tmp_path, sets, replace(PLAIN, members=1), beta_m2_kg=0.015)
    assert to_mjd(forecast.reentry.values) - START_MJD == pytest.approx(reentry_mjd - START_MJD, rel=0.01)


def test_an_orbit_that_is_being_raised_gets_no_date(tmp_path):
    sets, true, _ = transfer_history(600, days=60)
    raised = replace(true, sma_m=true.sma_m + 12e3 * (true.mjd - START_MJD)).to_sets(70002)
    assert one(tmp_path, sets).status != "manoeuvring"
    forecast = one(tmp_path, raised)
    assert forecast.status == "manoeuvring"
    assert np.isnat(forecast.reentry.values)


@pytest.mark.parametrize(
    ("start", "limit"),
    [
        (orbit(2000, 200_000, 30), "apogee is at 200,000 km, above the limit of 150,000 km"),
        (orbit(300, 300_000, 30), "above the limit of 0.93"),
        (orbit(10_000, 30_000, 30), "2,000 km for an eccentricity below 0.5"),
        (orbit(35_780, 35_790, 1), "2,000 km"),
    ],
)
def test_an_orbit_outside_the_limits_is_told_which(tmp_path, start, limit):
    forecast = one(tmp_path, start.to_sets(70003))
    assert forecast.status == "outside_limits"
    assert limit in str(forecast.note.values).replace("199,999", "200,000")


def test_members_keep_the_drag_that_was_fitted_whatever_their_perigee():
    case = Case(orbit(200, 30_000, 7), Beta(0.02, 0.0, ln_per_perigee_km=0.03), perigee_sd_km=3.0)
    variants = draw_members(case, environment(200), 200)
    higher_km = orbit_columns(variants.orbits).perigee_km - 200
    assert (higher_km.mean(), higher_km.std()) == pytest.approx((0, 3), abs=0.1)
    assert np.log(variants.beta_factor) == pytest.approx(0.03 * higher_km, abs=1e-6)


def test_the_solar_resonance_is_noted_and_drawn():
    # At 7°, the apsides keep step with the Sun when the apogee is near 20,000 km.
    prediction = flown(orbit(200, 23_000, 7, 0, 178), horizon_years=12)
    assert "resonance of the apsides with the Sun" in prediction.lifetimes.notes[0]
    assert "part ways" in drawn(prediction)[0].get_title("left")
    assert flown(orbit(190, 9000, 7, 40, 178), horizon_years=12).lifetimes.notes == ()


def test_two_groups_of_members_are_told_apart_from_a_smooth_spread():
    draws = np.random.default_rng(0).normal(size=400)
    days, betas = 1000 * np.exp(-0.3 * draws), np.exp(draws)
    unmet = np.full(400, np.nan)
    assert split_note(START_MJD, START_MJD + days, betas, np.inf, unmet) is None
    note = split_note(START_MJD, START_MJD + np.where(draws > 0, days, 6 * days), betas, np.inf, unmet)
    assert "splits the members" in note
    half_stay = np.where(draws > 0, START_MJD + days, np.inf)
    assert "splits the members" in split_note(START_MJD, half_stay, betas, START_MJD + 9000, unmet)


def test_an_eccentric_orbit_outlasts_its_first_dip_by_days():
    start = orbit(130, 1300, 7)
    lives = [
        flown(start, members=1, end_altitude_km=km).lifetimes.reentry_mjd[0] - START_MJD for km in (120, 80)
    ]
    assert lives[1] - lives[0] > 1


def test_a_set_below_120_km_still_gets_its_time(tmp_path):
    forecast = one(tmp_path, orbit(105, 170, 52, 0, 0, 90).to_sets(70004), beta_m2_kg=0.004)
    assert (
        0
        < to_mjd(forecast.reentry_p05.values) - START_MJD
        < to_mjd(forecast.reentry.values) - START_MJD
        < 0.5
    )
    assert "hours before the median" in str(forecast.note.values)


@pytest.mark.parametrize(("inclination_deg", "limit_deg"), [(51.6, 51.8), (98.0, 82.05)])
def test_the_ground_track_spans_the_window_within_its_band(inclination_deg, limit_deg):
    prediction = flown(orbit(170, 180, inclination_deg))
    lifetimes, corridor = prediction.lifetimes, prediction.lifetimes.corridor
    track, ends = corridor.track, corridor.ends
    assert track.mjd[[0, -1]] == pytest.approx(
        [lifetimes.quantile_mjd(0.05), lifetimes.quantile_mjd(0.95)], abs=1e-9
    )
    assert corridor.latitude_limit_deg == pytest.approx(limit_deg, abs=0.05)
    assert np.abs(track.latitude_deg).max() == pytest.approx(limit_deg, abs=0.2)
    # The Earth turns some 22° under each revolution.
    nodes_deg = track.longitude_deg[1:][np.diff(np.sign(track.latitude_deg)) > 0]
    assert np.diff(nodes_deg) % 360 == pytest.approx(360 - 22, abs=1.5)
    for end in np.flatnonzero((ends.mjd > track.mjd[0]) & (ends.mjd < track.mjd[-1] - 0.02)):
        east_deg = (track.longitude_deg - ends.longitude_deg[end] + 180) % 360 - 180
        cosine = np.cos(np.radians(ends.latitude_deg[end]))
        assert np.hypot(east_deg * cosine, track.latitude_deg - ends.latitude_deg[end]).min() < 3
    assert "hours" in drawn(prediction)[0].get_title("left")
    assert not has_detail(flown(orbit(350, 350, inclination_deg), members=2))


@pytest.mark.parametrize(
    ("norad_id", "as_of", "listed"),
    [(11550, "2023-04-10", "2025-04-10"), (39615, "2017-03-19", "2017-09-15")],
)
def test_real_reentries_fall_within_their_intervals(real_data, norad_id, as_of, listed):
    options = replace(PLAIN, weather="forecast", as_of=as_of, density_correction="climatology")
    forecast = orbitlife.predict(real_data / f"transfer/{norad_id}.tle.gz", options=options).isel(object=0)
    assert forecast.reentry_p05.values < np.datetime64(listed) < forecast.reentry_p95.values
    assert abs(forecast.reentry.values - np.datetime64(listed)) < np.timedelta64(40, "D")


def test_a_lone_set_after_a_gap_is_the_start_if_the_object_has_clearly_fallen(tmp_path):
    sets, true, _ = transfer_history(260)
    # As if a sail had opened while nobody watched.
    low = replace(true[-1], sma_m=true.sma_m[-1] - 2e6)
    low = replace(low, eccentricity=1 - (EARTH_RADIUS_M + 1e3 * true.perigee_km[-1]) / low.sma_m)
    forecast = one(tmp_path, np.concatenate([sets[:-40], low.to_sets(70002)]), replace(PLAIN, members=2))
    assert to_mjd(forecast.epoch.values) == pytest.approx(low.mjd, abs=1e-4)
    assert "lone set after a gap" in str(forecast.note.values)


def test_a_start_below_the_end_altitude_is_told_so():
    lifetimes = flown(orbit(170, 170, 50), members=3, end_altitude_km=200).lifetimes
    assert lifetimes.notes == ("it starts below the end altitude of 200 km",)
