"""Inputs as people type them, and the mistakes that they make."""

from dataclasses import replace

import numpy as np
import pytest
from histories import history, saved

import orbitlife
from orbitlife import InputError, Options, Orbit, ballistic_coefficient
from orbitlife._forecast.inputs import units
from orbitlife._forecast.inputs.orbit import clock_hours
from orbitlife._time import format_time, now_mjd, parse_time

ORBIT = Orbit(altitude_km=400, inclination_deg=51.6, epoch="2020-01-01")


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("550km", units.KM, 550),
        ("550000 m", units.KM, 550),
        ("350cm2", units.M2, 0.035),
        ("0,035 m²", units.M2, 0.035),
        ("3.5e2 cm^2", units.M2, 0.035),
        ("4000g", units.KG, 4),
        ("50kg/m2", units.M2_PER_KG, 0.02),
        ("90%", units.SHARE, 0.9),
        ("3y", units.YEARS, 3),
        ("18 months", units.YEARS, 1.5),
        ("-97.6°", units.DEGREES, -97.6),
    ],
)
def test_a_number_with_a_unit(text, unit, value):
    assert units.quantity(text, unit, "it") == pytest.approx(value)


@pytest.mark.parametrize("text", ["", "km", "5kg", "1,200", "nan", "1e999", "5..0", True])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(InputError, match="--altitude is"):
        units.quantity(text, units.KM, "--altitude")


def test_dates_in_words():
    for text in ("1 June 2027", "June 1st, 2027", "1st of Jun 2027", "2027/06/01", "June 2027", "01.06.2027"):
        assert format_time(parse_time(text)) == "2027-06-01T00:00:00Z"
    assert 0 <= now_mjd() - parse_time("Today") < 1.001
    for text in ("01/06/2027", "27 Jun 01", "31 June 2027", "next year"):
        with pytest.raises(InputError):
            parse_time(text)


def test_local_times():
    assert [clock_hours(each) for each in ("22:30", "2230", 22.5, "10:30 pm", "12am")] == [22.5] * 4 + [0]
    for text in ("10.30", "25:00", "10:75"):
        with pytest.raises(InputError):
            clock_hours(text)


def test_a_local_time_gives_sentinel_2s_plane():
    # Sentinel-2 flies at 98.57° with a mean semi-major axis of 7,164 km.
    orbit = Orbit(altitude_km=786, ltan="12:00", epoch="2024-03-22")
    assert orbit.inclination_deg == pytest.approx(98.56, abs=0.03)
    # The mean Sun crosses the equinox two days after the true one.
    assert np.cos(np.radians(orbit.raan_deg)) > np.cos(np.radians(0.5))
    moved = replace(orbit, altitude_km=500, ltan="18:00")
    assert (moved.inclination_deg, moved.raan_deg) == pytest.approx((97.4, 90), abs=0.5)
    with pytest.raises(InputError, match="not both"):
        replace(orbit, raan_deg=10)


def test_an_orbit_between_two_heights():
    orbit = Orbit.between(300, 700, inclination_deg=51.6, epoch="2020-01-01")
    assert (orbit.altitude_km, orbit.eccentricity) == pytest.approx((500, 200 / 6878.137))
    assert (orbit.perigee_km, orbit.apogee_km) == pytest.approx((300, 700))


def test_a_tumbling_area_is_the_mean_of_the_shadows():
    directions = np.random.default_rng(0).normal(size=(200_000, 3))
    cosines = np.abs(directions) / np.linalg.norm(directions, axis=1, keepdims=True)
    shadow_m2 = cosines @ [0.4 * 0.6, 0.3 * 0.6, 0.3 * 0.4] + 2 * cosines[:, 0]

    def area_m2(**keywords):
        return ballistic_coefficient(mass_kg=20, cd=2, shape="30x40x60cm", **keywords) * 10

    assert area_m2(sail_m2=2) == pytest.approx(shadow_m2.mean(), rel=0.01)
    assert area_m2(attitude="max_drag", panels_m2=0.5) == pytest.approx(0.74)
    assert area_m2(attitude="min_drag", panels_m2=0.5) == pytest.approx(0.12)


def test_a_larger_cubesat_has_more_area():
    sizes = ("0.25U", "0.5u", "1U", "2.5U", "3U", "4U", "6U", "8U", "12U", "16U", "27U")
    assert (np.diff([ballistic_coefficient(shape=size, mass_kg=2) for size in sizes]) > 0).all()


@pytest.mark.parametrize(
    ("keywords", "meant"),
    [
        ({"mass_kg": 4, "area_m2": 100}, "cm², it is 0.01 m²"),
        ({"mass_kg": 4000, "area_m2": 0.035}, "grams, it is 4 kg"),
        ({"mass_kg": 4000, "shape": "3U"}, "grams, it is 4 kg"),
        ({"shape": "3U", "panels_m2": 600}, "cm², it is 0.06 m²"),
        ({"shape": "3U", "cd": 0.47}, "usually 2 to 2.4"),
        ({"mass_kg": 4, "shape": "3U", "sail_m2": 10}, None),
        ({"mass_kg": 420_000, "area_m2": 1500}, None),
    ],
)
def test_a_likely_slip_in_the_spacecraft_is_named(caplog, keywords, meant):
    ballistic_coefficient(**keywords)
    assert meant in caplog.text if meant else not caplog.text


@pytest.mark.parametrize(
    ("beta_m2_kg", "options", "note"),
    [
        (50.4, {}, "kg/m², β is 0.0198 m²/kg"),
        (2e-4, {"horizon_years": 1}, "B*, β is about 0.00255"),
        (0.02, {"end_of_mission": "2019-01-01"}, "is before the start"),
        (0.02, {"end_of_mission": "2040-01-01"}, "the re-entry comes before the end of the mission"),
        (0.02, {"end_of_mission": "2020-02-01"}, "use `orbitlife assess`"),
        (0.02, {"weather": "constant", "as_of": "2019-01-01"}, "as-of date is not used"),
    ],
)
def test_a_forecast_notes_what_looks_wrong(beta_m2_kg, options, note):
    result = orbitlife.predict(ORBIT, beta_m2_kg=beta_m2_kg, options=Options(members=4, **options))
    assert note in result.note.item()


def test_an_older_set_gives_todays_altitude(tmp_path, monkeypatch):
    sets = history(days=400, altitude_km=450)[0]
    later = orbitlife.predict(saved(tmp_path / "all.tle", sets), options=Options(members=2)).isel(object=0)
    monkeypatch.setattr("orbitlife._time.now_mjd", lambda: parse_time(str(later.epoch.values)))
    options = Options(members=10, weather="observed", beta_sd=0.3)
    earlier = orbitlife.predict(saved(tmp_path / "old.tle", sets[:-60]), options=options).isel(object=0)
    fall_km = earlier.altitude_km - later.altitude_km
    assert abs(earlier.altitude_today_km - later.altitude_km) < 0.25 * fall_km
    assert "the spread of β is not used" in earlier.note.item()
