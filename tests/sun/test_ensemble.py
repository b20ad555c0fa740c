from dataclasses import replace

import numpy as np
import pytest
from histories import atmosphere

from orbitlife._environment.climatology import decades
from orbitlife._environment.weather import Outlook
from orbitlife._formats.solar_cycles import read_sunspots, shipped_cycles
from orbitlife._hindcast.sun_bands import score_sun, sun_ranks
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._sun.ensemble import SunEnsemble
from orbitlife._sun.outlook_pull import outlook_activity
from orbitlife._time import parse_time

START = int(parse_time("2022-01-01"))


def days_of(sun, member, first_mjd, end_mjd):
    return sun.days(np.array([member]), first_mjd, end_mjd)[0]


def known(mjd=START):
    return atmosphere().weather.known_at(mjd)


def test_two_centuries_look_like_the_record():
    recorded = daily_indices(known())
    future = np.concatenate(
        [
            days_of(SunEnsemble(known(), shipped_cycles(), 8, 0), member, START, START + 73050)
            for member in range(8)
        ]
    )
    for column in range(3):
        assert np.percentile(future[:, column], [10, 50, 90, 99.5]) == pytest.approx(
            np.percentile(recorded[:, column], [10, 50, 90, 99.5]), rel=0.15
        )
    spectrum = np.abs(np.fft.rfft(future[:73050, 1] - future[:, 1].mean()))
    assert 200 / spectrum.argmax() == pytest.approx(11, abs=1.5)


def test_a_member_does_not_depend_on_the_span_asked_for():
    sun = SunEnsemble(known(), shipped_cycles(), 4, 0)
    long = days_of(sun, 3, START - 100, START + 9000)
    np.testing.assert_allclose(days_of(sun, 3, START - 20, START + 50), long[80:150], rtol=1e-5)
    np.testing.assert_allclose(days_of(sun, 3, START + 5000, START + 5100), long[5100:5200], rtol=1e-5)
    np.testing.assert_array_equal(long[:100, [0, 2]], daily_indices(known())[-100:, [0, 2]])
    # The mean is centred on the day, and the flux column is the previous day's.
    assert long[90, 1] == pytest.approx(long[51:132, 0].mean(), rel=1e-5)


def test_replayed_over_three_cycles_it_beats_persistence_and_its_band_holds():
    flux, first = atmosphere().weather.flux_sfu, atmosphere().weather.first_mjd
    ours, persistence, covered = [], [], []
    for mjd in range(int(parse_time("1988-01-01")), START, 200):
        sun = SunEnsemble(known(mjd), shipped_cycles(), 60, 0)
        low, middle, high = np.percentile(
            [days_of(sun, member, mjd + 1, mjd + 101)[:, 0].mean() for member in range(60)], [5, 50, 95]
        )
        true = flux[mjd - first :][:100].mean()
        ours.append(np.log(middle / true))
        persistence.append(np.log(flux[: mjd - first][-81:].mean() / true))
        covered.append(low < true < high)
    assert np.std(ours) < 0.9 * np.std(persistence)
    assert 0.78 < np.mean(covered) < 0.98


def test_forecast_rows_pull_the_ensemble():
    def mean_flux(outlook_sfu):
        mjd = START + np.arange(0.0, 900, 30)
        record = replace(
            known(), outlooks=(Outlook(mjd, np.full(len(mjd), outlook_sfu), mjd * np.nan, START),)
        )
        return SunEnsemble(record, shipped_cycles(), 4, 0).mean_days(START, START + 700)[:, 0].mean()

    assert 70 < mean_flux(70.0) < mean_flux(np.nan) - 15 < mean_flux(240.0) - 30 < 240


def test_only_daily_rows_pull_on_the_first_days():
    def weights(days):
        return outlook_activity([Outlook(START + days, 0 * days + 150, days * np.nan, START)], START)[1]

    months = np.arange(60.0, 4000, 30)
    monthly, both = weights(np.append([0, 30], months)), weights(np.append(np.arange(45), months))
    assert monthly[[0, 44, 100, 1400, -1]] == pytest.approx([0, 0.15, 0.3, 0.3, 0], abs=0.01)
    assert both[[0, 26, 44, 100]] == pytest.approx([0.6, 0.6, 0.3, 0.3], abs=0.02)


def test_a_weak_cycles_next_year_is_not_given_the_records_storms():
    heating, misses = daily_indices(atmosphere().weather)[:, 2], []
    for mjd in range(int(parse_time("2009-01-01")), int(parse_time("2020-01-01")), 400):
        ours = SunEnsemble(known(mjd), shipped_cycles(), 1, 0).mean_days(mjd + 182, mjd + 548)[:, 2]
        misses.append(np.log(ours.mean() / heating[mjd + 182 - known().first_mjd :][:366].mean()))
    assert abs(np.mean(misses)) < 0.07


def test_the_air_thinned_half_as_fast_before_2000():
    passed = decades([parse_time(f"{year}-01-01") for year in (1950, 1960, 1990, 2000, 2015, 2100, 2200)])
    assert passed == pytest.approx([-3.5, -3.5, -2, -1.5, 0, 8.5, 8.5], abs=0.001)


def test_a_record_without_a_whole_cycle_still_gives_a_future(caplog):
    days = days_of(SunEnsemble(known(parse_time("1961-01-01")), shipped_cycles(), 4, 0), 0, 37300, 47300)
    assert 60 < days[:, 0].min() < days[:, 0].max() < 400
    assert "no whole solar cycle" in caplog.text


def test_no_cycle_that_ended_later_is_used():
    cycles, start = shipped_cycles(), int(parse_time("2015-01-01"))
    spoiled = cycles.cycles.copy()
    spoiled["shape"][spoiled["end_mjd"] > start] *= 3
    spoiled["end_mjd"][spoiled["end_mjd"] > start] += 500
    first, second = (
        SunEnsemble(known(start), each, 4, 0) for each in (cycles, replace(cycles, cycles=spoiled))
    )
    np.testing.assert_array_equal(
        days_of(first, 1, start, start + 9000), days_of(second, 1, start, start + 9000)
    )


def test_the_weakest_cycle_in_a_century_lay_within_the_band_and_had_fewer_storms():
    start = int(parse_time("2009-01-01"))
    sun = SunEnsemble(known(start), shipped_cycles(), 1000, 0)
    flux, _, heating, _ = sun.days(np.arange(1000), start, start + 4018).mean(axis=1).T
    true = atmosphere().weather.flux_sfu[start - atmosphere().weather.first_mjd :][:4018].mean()
    assert np.percentile(flux, 5) < true < np.percentile(flux, 95)
    assert np.corrcoef(flux, heating)[0, 1] > 0.4


def test_later_years_keep_the_suns_rotation():
    days = days_of(SunEnsemble(known(), shipped_cycles(), 1, 0), 0, START + 1000, START + 21000)
    swing = days[:, 0] - days[:, 1]
    lags = np.arange(15, 40)
    assert lags[np.argmax([swing[lag:] @ swing[:-lag] for lag in lags])] == pytest.approx(27, abs=1)


def test_the_shipped_cycles_have_silsos_minima():
    ends = 2000 + (shipped_cycles().cycles["end_mjd"] - 51544.5) / 365.25
    assert len(ends) == 24
    assert ends[[0, 4, 13, 22, 23]] == pytest.approx([1766.5, 1810.6, 1913.6, 2008.96, 2019.96], abs=0.3)


def test_on_the_sunspot_record_the_band_holds(real_data):
    # Neighbouring starts say nearly the same, so one in four of them is enough.
    rows = score_sun(sun_ranks(*read_sunspots(real_data / "SN_m_tot_V2.0.csv"), step_months=29))
    assert [82 <= row["coverage_percent"] <= 95 for row in rows] == [True] * 3
