"""The public API."""

from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from histories import START_MJD, atmosphere, history, saved, saved_weather, shifted

import orbitlife
from orbitlife import InputError, Options, Orbit
from orbitlife._ballistic.calibration import FITTED_DTYPE, Calibration
from orbitlife._ballistic.spheres import SPHERE_DTYPE
from orbitlife._environment.correction import DensityCorrection
from orbitlife._formats.calibration import write_calibration
from orbitlife._time import format_time, to_datetime64, to_mjd

# The simulated sets fall through the plain model.
OBSERVED = Options(weather="observed", members=20, density_correction="none")
PLANNED = Orbit(altitude_km=500, inclination_deg=97.4, epoch="2020-01-01")


def one(*arguments, **keywords):
    return orbitlife.predict(*arguments, **keywords).isel(object=0)


def calibration_file(path, ln_factor, objects=()):
    correction = DensityCorrection(START_MJD, 2.0, np.array([200.0, 800.0]), ln_factor)
    fitted = np.array(list(objects), FITTED_DTYPE)
    write_calibration(
        Calibration(
            correction, 0 * ln_factor + 0.02, fitted, np.empty(0, SPHERE_DTYPE), np.nan, "nrlmsise00"
        ),
        path,
    )
    return path


def test_the_public_names_are_these():
    assert dir(orbitlife) == [
        "InputError",
        "Options",
        "Orbit",
        "__version__",
        "assess",
        "ballistic_coefficient",
        "beta_history",
        "density",
        "highest_altitude",
        "least_area",
        "predict",
        "propagate",
        "read_elements",
    ]


def test_oscars_published_case():
    orbit = Orbit(altitude_km=634.05, inclination_deg=98.62, epoch="2018-04-26T15:44")
    beta = orbitlife.ballistic_coefficient(mass_kg=1130, area_m2=16.435, cd=2.2)
    result = one(orbit, beta_m2_kg=beta, options=Options(weather="constant", f107_sfu=140, ap=15, members=50))
    assert result.lifetime_years == pytest.approx(14.26, rel=0.1)


def test_a_reconstruction_finds_a_simulated_reentry(tmp_path):
    sets, reentry_mjd = history(days=900, altitude_km=420)
    result = one(saved(tmp_path / "sets.tle", sets[:-120]), options=OBSERVED)
    assert (result.status, result.kind, result.beta_source) == ("ok", "reconstruction", "history")
    assert to_mjd(result.reentry) == pytest.approx(reentry_mjd, abs=3)
    assert result.reentry_p05 < result.reentry < result.reentry_p95
    assert (result.fan_altitude_km.diff("quantile") >= 0).all()


def test_nothing_after_the_as_of_date_changes_a_forecast(tmp_path):
    as_of_mjd, sets = START_MJD + 100.4, history(altitude_km=430)[0]
    weather = atmosphere().weather.around(START_MJD - 300, START_MJD + 600)
    ln_factor = 0.1 * np.sin(np.arange(200) / 9)[:, None] * [1, 1]

    def forecast(name, from_mjd):
        """With every set, index and calibration value changed from a time on."""
        days = weather.first_mjd + 1 + np.arange(len(weather.ap)) > from_mjd
        indices = replace(weather, f107_sfu=weather.f107_sfu + 60 * days, ap=weather.ap + 30 * days[:, None])
        knots = START_MJD + 2 * np.arange(200) > from_mjd
        options = Options(
            as_of=format_time(as_of_mjd),
            members=20,
            space_weather=saved_weather(tmp_path / f"{name}.csv", indices),
            calibration=calibration_file(tmp_path / f"{name}.nc", ln_factor + 0.5 * knots[:, None]),
        )
        return one(
            saved(tmp_path / f"{name}.tle", shifted(sets, to_mjd(sets["epoch"]) > from_mjd, -9)),
            options=options,
        )

    untouched = forecast("untouched", np.inf)
    xr.testing.assert_identical(forecast("later", as_of_mjd), untouched)
    assert forecast("earlier", as_of_mjd - 5).reentry != untouched.reentry


def test_a_seed_fixes_the_result():
    first, again, other = (
        one(PLANNED, beta_m2_kg=0.02, options=Options(members=30, seed=seed)) for seed in (1, 1, 2)
    )
    xr.testing.assert_identical(first, again)
    assert first.reentry != other.reentry


def test_one_set_takes_the_catalogues_beta_or_else_warns_of_bstar(tmp_path):
    last = history(days=50)[0][-1:]
    last["bstar_per_earth_radius"] = 8e-4
    path = saved(tmp_path / "one.tle", last)
    alone = one(path, options=Options(members=60))
    assert (alone.status, alone.beta_source) == ("bstar_only", "bstar")
    assert alone.lifetime_p95_years > 4 * alone.lifetime_p05_years

    listed = calibration_file(
        tmp_path / "c.nc", np.zeros((26, 2)), [(70001, 0.021, 0.01, 0.03, 20, 0, START_MJD, START_MJD + 48)]
    )
    helped = one(path, options=Options(members=60, calibration=listed))
    assert (helped.status, helped.beta_source, helped.beta_m2_kg) == ("ok", "catalogue", 0.021)


def test_every_object_of_a_batch_gets_a_status(tmp_path):
    def numbered(norad_id, **keywords):
        return history(days=150, norad_id=norad_id, **keywords)[0]

    deep, negative, future = numbered(2)[:9], numbered(3)[:1], numbered(4)
    deep["mean_motion_rev_day"], negative["bstar_per_earth_radius"] = 1.0027, -1e-4
    future["epoch"][-1] = to_datetime64(71000.0)
    others = [
        numbered(5, burns={60: 3}),
        numbered(6, beta=1e-9),
        numbered(7, altitude_km=950),
        numbered(8, altitude_km=550, beta=lambda day: 0.02 + 0.06 * (day > 90)),
    ]
    path = saved(tmp_path / "all.tle", numbered(1), deep, negative, future, *others)
    result = orbitlife.predict(path, norad_ids=range(1, 10), options=Options(members=10))
    assert result.status.values.tolist() == [
        "ok",
        "outside_limits",
        "no_decay",
        "ok",
        "manoeuvred",
        "manoeuvring",
        "outlives_horizon",
        "beta_changed",
        "no_sets",
    ]
    assert "far ahead" in result.note.values[3]
    assert result.epoch[3] < np.datetime64("2015")
    assert np.isnat(result.reentry.values).tolist() == [
        False,
        True,
        True,
        False,
        False,
        True,
        True,
        False,
        True,
    ]
    assert result.probability_25_years[6] == 0


def test_a_mistyped_year_in_the_past_is_not_the_start(tmp_path):
    sets = history(days=100)[0]
    mistyped = np.append(sets, sets[-3:-2])
    mistyped["epoch"][-1] += np.timedelta64(3653, "D")
    clean, damaged = (
        one(saved(tmp_path / "sets.tle", each), options=Options(members=10)) for each in (sets, mistyped)
    )
    assert damaged.reentry == clean.reentry
    assert "far ahead, from 2024" in damaged.note.item()


def test_the_limits_count_from_the_end_of_the_mission():
    options = Options(members=60)
    from_start = one(replace(PLANNED, altitude_km=560), beta_m2_kg=0.02, options=options)
    from_later = one(
        replace(PLANNED, altitude_km=560),
        beta_m2_kg=0.02,
        options=replace(options, end_of_mission="2027-01-01"),
    )
    assert from_start.probability_5_years < from_later.probability_5_years
    assert from_later.probability_5_years == np.mean(
        from_later.member_reentry <= np.datetime64("2032-01-01T06")
    )


def test_the_inverse_questions_invert_the_forecast():
    options = Options(members=40)
    highest = orbitlife.highest_altitude(
        PLANNED, beta_m2_kg=0.02, limit_years=5, probability=0.8, options=options
    ).isel(object=0)
    orbit = replace(PLANNED, altitude_km=float(highest.altitude_km))
    assert highest.probability_5_years >= 0.8
    assert (
        one(
            replace(orbit, altitude_km=orbit.altitude_km + 2), beta_m2_kg=0.02, options=options
        ).probability_5_years
        < 0.8
    )
    least = orbitlife.least_area(orbit, mass_kg=11, limit_years=5, probability=0.8, options=options)
    assert least.area_m2.item() == pytest.approx(0.02 * 11 / 2.2, rel=0.03)


def test_a_tumbling_cube_shows_a_quarter_of_its_surface():
    assert orbitlife.ballistic_coefficient(shape="1u", mass_kg=1, cd=2) == pytest.approx(
        2 * 0.06 / 4, rel=0.1
    )


@pytest.mark.parametrize(
    "keywords", [{"weather": "sunny"}, {"f107_sfu": 100}, {"members": 0}, {"as_of": "soon"}], ids=str
)
def test_bad_options_are_refused(keywords):
    with pytest.raises(InputError):
        Options(**keywords)
