"""The Python calls, against outside values and invariants."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pymsis
import pytest
import xarray as xr
from histories import history, saved
from sgp4.api import Satrec

import orbitlife
from orbitlife import InputError, Options, Orbit

PLAIN = Options(density_correction="none", members=8)
ORBIT = Orbit(altitude_km=420, inclination_deg=51.6, epoch="2016-04-21")
PLACE = {"altitude_km": 400, "latitude_deg": 10, "longitude_deg": 20}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    sail = history(days=120, beta=lambda day: 0.02 if day < 60 else 0.06)[0]
    burning = history(days=120, burns={50: 3}, norad_id=70002)[0]
    return saved(
        tmp_path_factory.mktemp("api") / "sets.tle", sail, burning, history(days=1, norad_id=70003)[0][:1]
    )


def test_elements_are_those_that_sgp4_reads(path):
    sets = orbitlife.read_elements(path)
    theirs, ours = (
        Satrec.twoline2rv(*[line for line in path.read_text().splitlines() if len(line) == 69][-2:]),
        sets.sel(norad_id=70003),
    )
    assert float(ours.mean_motion_rev_day) == pytest.approx(theirs.no_kozai * 1440 / (2 * np.pi), rel=1e-12)
    assert float(ours.raan_deg) == pytest.approx(np.degrees(theirs.nodeo))
    assert sets.mean_motion_rev_day.units == "turn day-1"
    assert set(sets.sel(norad_id=70002).norad_id.values) == {70002}


def test_paths_text_and_datasets_are_one_source(path, tmp_path):
    sets = orbitlife.read_elements(path)
    halves = [sets.sel(norad_id=70003), sets.where(sets.norad_id < 70003)]
    sets.to_netcdf(tmp_path / "sets.nc")
    for source in (
        str(path),
        [path],
        path.read_text(),
        sets,
        halves,
        [sets, path],
        xr.load_dataset(tmp_path / "sets.nc"),
    ):
        xr.testing.assert_equal(orbitlife.read_elements(source), sets)
    for ids in (70002, "70002", [70002], np.array([70002]), sets.norad_id[-2]):
        xr.testing.assert_equal(orbitlife.read_elements(sets, norad_ids=ids), sets.sel(norad_id=70002))
    xr.testing.assert_equal(
        *(orbitlife.predict(each, norad_ids=70001, options=PLAIN) for each in (sets, path))
    )


def test_beta_history_shows_a_sail_and_a_burn_and_loses_no_object(path):
    betas = orbitlife.beta_history(path, options=PLAIN)
    sail = betas.sel(norad_id=70001).beta_m2_kg
    assert sail.sel(time=slice(None, "2014-04-08")).values == pytest.approx(0.02, rel=0.05)
    assert sail.sel(time=slice("2014-04-20", None)).values == pytest.approx(0.06, rel=0.05)
    assert betas.sel(norad_id=70002).status.values.tolist().count("powered") == 1
    assert betas.sel(norad_id=70003).status == "too_few_sets"
    # In thinner air the same fall takes a larger β.
    assert 1.1 < orbitlife.beta_history(path, norad_ids=70001).beta_m2_kg[3] / sail[3] < 1.5


def test_the_plain_density_is_pymsiss():
    options = Options(weather="constant", f107_sfu=120, ap=9)
    moment = np.datetime64("2020-03-01T06:00")
    theirs = pymsis.calculate(moment, 20, 10, 400, 120, 120, [[9] * 7], version=0, geomagnetic_activity=-1)[
        0, 0
    ]
    for time in (moment, "2020-03-01T06:00:00Z", datetime(2020, 3, 1, 6)):
        found = orbitlife.density(time, **PLACE, options=options)
        assert float(found) == pytest.approx(theirs, rel=1e-6) and found.units == "kg m-3"


def test_density_broadcasts_and_is_corrected():
    days = np.arange("2019-01-01", "2020-01-01", 30, "M8[D]")
    corrected, plain = (orbitlife.density(days, **PLACE, options=each) for each in (None, PLAIN))
    assert corrected.dims == ("time",) and np.all((corrected / plain > 0.5) & (corrected / plain < 0.7))
    heights = {"altitude_km": xr.DataArray([300, 400, 500], dims="altitude_km")}
    grid = orbitlife.density(days, **PLACE | heights)
    np.testing.assert_allclose(grid.sel(altitude_km=400), corrected)
    np.testing.assert_allclose(
        orbitlife.density(days[:, None], **PLACE | {"altitude_km": [300, 400, 500]}), grid
    )
    assert np.all(grid.diff("altitude_km") < 0)
    track = orbitlife.density(days[:3], **PLACE | {"altitude_km": [300, 400, 500]})
    np.testing.assert_allclose(track, np.diag(grid[:3]))


def test_a_flight_loses_height_in_proportion_to_beta_and_keeps_its_energy_without_drag():
    flown = orbitlife.propagate(ORBIT, beta_m2_kg=[0, 0.005, 0.01], days=10)
    none, some, twice = (flown.altitude_km.isel(time=0) - flown.altitude_km.isel(time=-1)).values
    assert (none, twice / some) == pytest.approx((0, 2), abs=0.02)
    radius, speed = (np.linalg.norm(each[0], axis=-1) for each in (flown.position_m, flown.velocity_m_s))
    assert 1 / (2 / radius - speed**2 / 3.986004415e14) / 1e3 - 6378.137 == pytest.approx(420, abs=7)


def test_a_flight_from_sets_follows_the_later_sets(path):
    sets = orbitlife.read_elements(path, norad_ids=70001)
    flown = orbitlife.propagate(sets.isel(epoch=slice(10)), beta_m2_kg=0.02, days=40)
    later = orbitlife.propagate(sets.isel(epoch=slice(45)), beta_m2_kg=0.02, days=1)
    assert flown.altitude_km.dims == ("time",)
    assert float(flown.altitude_km.interp(time=later.time[0])) == pytest.approx(
        float(later.altitude_km[0]), abs=0.15
    )


def test_a_flight_goes_past_the_recorded_weather_and_says_so(caplog):
    orbit = replace(ORBIT, epoch="2029-01-01")
    flown = orbitlife.propagate(orbit, beta_m2_kg=0.02, days=5000)
    assert "mean of the forecast Suns" in caplog.text and not np.isnat(flown.weather_forecast_from)
    forecast = orbitlife.predict(orbit, beta_m2_kg=0.02, options=replace(PLAIN, members=32, beta_sd=0))
    assert forecast.reentry_p05 < flown.reentry < forecast.reentry_p95


def test_one_bad_object_does_not_stop_a_batch_of_flights():
    flown = orbitlife.propagate(
        [ORBIT, replace(ORBIT, epoch="1957-10-04"), replace(ORBIT, altitude_km=100)], beta_m2_kg=0.02, days=1
    )
    assert flown.status.values.tolist() == ["ok", "ok", "failed"] and flown.time.dims == ("object", "step")


@pytest.mark.parametrize("method", ["cowell", "averaged"])
def test_an_oem_holds_the_states_in_km(tmp_path, method):
    flown = orbitlife.propagate(
        ORBIT, beta_m2_kg=0.02, days=0.1, method=method, step_seconds=60, oem=tmp_path / "a.oem"
    )
    header, rows = (tmp_path / "a.oem").read_text().split("META_STOP")
    assert header.startswith("CCSDS_OEM_VERS = 2.0") and "STOP_TIME = 2016-04-21T02:24:00.00000\n" in header
    states_km = np.array([row.split()[1:] for row in rows.strip().splitlines()], float)
    np.testing.assert_allclose(1e3 * states_km, np.hstack([flown.position_m, flown.velocity_m_s]), atol=0.02)
    # The velocity is the position's rate.
    np.testing.assert_allclose((states_km[2:, :3] - states_km[:-2, :3]) / 120, states_km[1:-1, 3:], atol=0.01)


def test_lists_of_orbits_or_of_beta_are_a_batch():
    orbits = [ORBIT, replace(ORBIT, altitude_km=380, epoch="2017-01-01")]
    both = orbitlife.predict(orbits, beta_m2_kg=np.array([0.02, 0.03]), options=PLAIN)
    assert both.reentry[1] == orbitlife.predict(orbits[1], beta_m2_kg=0.03, options=PLAIN).reentry[0]
    assert np.all(
        orbitlife.predict(ORBIT, beta_m2_kg=(0.01, 0.02, 0.04), options=PLAIN).lifetime_years.diff("object")
        < 0
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: orbitlife.read_elements(25544),
        lambda: orbitlife.read_elements(None),
        lambda: orbitlife.read_elements([]),
        lambda: orbitlife.read_elements(b"sets.tle"),
        lambda: orbitlife.read_elements("no sets\nhere"),
        lambda: orbitlife.read_elements(xr.Dataset()),
        lambda: orbitlife.beta_history(ORBIT),
        lambda: orbitlife.beta_history("sets.tle", norad_ids=2.5),
        lambda: orbitlife.predict({"altitude_km": 500}, beta_m2_kg=0.02),
        lambda: orbitlife.predict([ORBIT, "sets.tle"], beta_m2_kg=0.02),
        lambda: orbitlife.predict([ORBIT] * 2, beta_m2_kg=[0.02] * 3),
        lambda: orbitlife.predict(ORBIT, beta_m2_kg="heavy"),
        lambda: orbitlife.predict(ORBIT, beta_m2_kg=0.02, options={"members": 5}),
        lambda: orbitlife.highest_altitude(500, beta_m2_kg=0.02, limit_years=5),
        lambda: orbitlife.least_area(ORBIT, mass_kg=None, limit_years=5),
        lambda: orbitlife.propagate(ORBIT, beta_m2_kg=0.02, days=[1, 2]),
        lambda: orbitlife.propagate(ORBIT, beta_m2_kg=0.02, days=1, method="sgp4"),
        lambda: orbitlife.density(58000.5, **PLACE),
        lambda: orbitlife.density("2020-01-01", **PLACE | {"altitude_km": "low"}),
        lambda: orbitlife.density("2020-01-01", **PLACE | {"altitude_km": 400e3}),
        lambda: orbitlife.density(["2020-01-01"] * 2, **PLACE | {"altitude_km": [300, 400, 500]}),
        lambda: orbitlife.assess(5),
        lambda: orbitlife.ballistic_coefficient(mass_kg=[4], area_m2=0.03),
        lambda: orbitlife.ballistic_coefficient(shape=3),
        lambda: Orbit(altitude_km=None, inclination_deg=50, epoch="2020-01-01"),
        lambda: Options(members="many"),
        lambda: Options(space_weather=5),
    ],
)
def test_a_wrong_argument_is_an_input_error(call):
    with pytest.raises(InputError):
        call()
