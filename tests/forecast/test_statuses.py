"""A forecast says when it rests on thrust, thin evidence, an old set or a shared number."""

from dataclasses import replace

import numpy as np
import pytest
from histories import START_MJD, atmosphere, history, holding, saved

from orbitlife import Options
from orbitlife._ballistic.calibration import FITTED_DTYPE, Calibration
from orbitlife._ballistic.spheres import SPHERE_DTYPE
from orbitlife._elements.identifiers import launch_mates
from orbitlife._elements.reader import read_elements
from orbitlife._elements.sets import ElementSets
from orbitlife._elements.tle_writer import format_tle
from orbitlife._environment.correction import DensityCorrection
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.pipeline import predict_histories, predicted
from orbitlife._forecast.state.from_history import screened_state
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import bstar_fall_m_day
from orbitlife._time import now_mjd, to_mjd

PLAIN = Options(members=20, density_correction="none")


def rows(elements, beta=None, **options):
    elements = elements if isinstance(elements, ElementSets) else ElementSets(elements)
    return predict_histories(elements, [], beta, replace(PLAIN, **options)).rows()


def row(*arguments, **keywords):
    (only,) = rows(*arguments, **keywords)
    return only


def observed(calibration=None):
    assumed = Options(weather="observed", members=6, horizon_years=3, density_correction="none")
    return Environment(atmosphere().weather, calibration, START_MJD + 1000, assumed)


def test_a_held_orbit_gets_a_date_only_with_a_beta():
    sets, _ = history(days=14, altitude_km=550, thrust=holding())
    sets["bstar_per_earth_radius"] = 2e-4
    alone, helped = row(sets), row(sets, 0.02)
    assert (alone["status"], alone["beta_m2_kg"], alone["reentry"]) == ("manoeuvring", None, None)
    assert (helped["status"], helped["beta_source"]) == ("manoeuvring", "given")
    assert helped["reentry"] is not None


def test_a_long_life_does_not_hide_a_burn():
    result = row(history(days=100, altitude_km=900, burns={90: 2})[0], horizon_years=20)
    assert (result["status"], result["reentry"]) == ("manoeuvring", None)
    assert "still in orbit after 20 years" in result["note"]


@pytest.mark.parametrize(
    ("betas", "source"), [([0.02, 0.021, 0.024], "siblings"), ([0.005, 0.021, 0.08], ""), ([0.02, 0.02], "")]
)
def test_siblings_that_agree_lend_their_beta(betas, source):
    flat = np.zeros((20, 2))
    fitted = [(key, beta, 0.01, 0.03, 20, 0, START_MJD, START_MJD + 30) for key, beta in enumerate(betas, 1)]
    calibration = Calibration(
        DensityCorrection(START_MJD, 2.0, np.array([200.0, 800.0]), flat),
        flat + 0.02,
        np.array(fitted, FITTED_DTYPE),
        np.empty(0, SPHERE_DTYPE),
        np.nan,
        "nrlmsise00",
    )
    sets, _ = history(days=20, norad_id=4, thrust=holding())
    state = screened_state(sets, observed(calibration), siblings=launch_mates(4, {4: "2013-001D"}))
    assert (state.status, state.beta.source) == ("manoeuvring", source)
    assert state.beta.m2_kg == pytest.approx(0.021 if source else np.nan, nan_ok=True)


def test_launch_mates_are_the_earlier_pieces_and_those_with_the_designator():
    designators = {100: "2020-001C", 104: "2020-001G", 105: "2020-002A"}
    assert launch_mates(100, designators) == [98, 99, 104]
    assert len(launch_mates(100, {100: "2020-001AA"})) == 24


@pytest.mark.parametrize("count", [2, 3])
def test_few_sets_say_so_and_widen_the_interval(count):
    sets, _ = history(days=60, altitude_km=400, interval_days=5)
    few, many = row(sets[-count:]), row(sets)
    assert (few["status"], many["status"]) == ("thin_history", "ok")
    assert f"{count} sets cannot show free fall" in few["note"]
    assert few["beta_sd_m2_kg"] > 4 * many["beta_sd_m2_kg"]
    assert few["reentry_p05"] < many["reentry_p05"] < many["reentry_p95"] < few["reentry_p95"]


def test_two_sets_across_a_reboost_are_checked_against_bstar():
    lost_km = np.ptp(MeanElements.from_sets(history(days=12, altitude_km=420)[0]).altitude_km)
    sets, _ = history(days=12, altitude_km=420, burns={5: 0.7 * lost_km})
    sets["bstar_per_earth_radius"] = 1e-3
    last_fall_m_day = np.diff(MeanElements.from_sets(sets[-3::2]).sma_m) / -np.diff(
        to_mjd(sets["epoch"][-3::2])
    )
    sets["bstar_per_earth_radius"] *= last_fall_m_day / bstar_fall_m_day(sets[-1])
    result = row(sets[[0, -1]])
    assert (result["status"], result["beta_source"]) == ("thin_history", "bstar")
    assert result["beta_m2_kg"] == pytest.approx(0.02, rel=0.15)


def test_a_fall_near_the_noise_is_thin():
    state = screened_state(history(days=6, altitude_km=780, noise_m=1)[0], observed())
    assert state.status == "thin_history"
    assert state.beta.ln_scale > 0.25


def test_more_drag_than_a_spacecraft_has_may_end():
    result = row(history(days=40, altitude_km=520, beta=0.14)[0], members=60)
    assert result["status"] == "high_drag"
    assert result["lifetime_p95_years"] > 2.3 * result["lifetime_years"]


def test_an_old_history_says_its_age_and_that_the_date_is_past():
    sets, _ = history(days=60, altitude_km=400)
    years = (now_mjd() - to_mjd(sets["epoch"][-1])) / 365.25
    note = row(sets)["note"]
    assert float(note.split("the last set is ")[1].split(" years old")[0]) == pytest.approx(years, abs=0.06)
    assert "the whole interval is past" in note
    assert row(sets, as_of="2014-04-15")["note"] is None


def test_an_interval_that_is_past_is_likely_down_though_it_manoeuvred():
    sets, _ = history(days=60, altitude_km=400, burns={50: 4})
    assert [row(sets, as_of=day)["status"] for day in ("2014-05-01", "2020-01-01")] == [
        "manoeuvring",
        "likely_down",
    ]


def design(name, norad_id, day, altitude_km, inclination_deg, raan_deg=100.0):
    angles = np.radians([inclination_deg, raan_deg])
    orbit = MeanElements(START_MJD, 6378137 + altitude_km * 1e3, 0.001, *angles).coasted(START_MJD + day)
    return f"{name}\n{format_tle(orbit.to_sets(norad_id))}"


@pytest.mark.parametrize(
    ("norad_id", "day", "other"),
    [
        (99999, 0, (430, 97.8)),
        (99999, 10, (430, 97.8)),
        (99999, 0, (410, 51.6)),
        (99999, 10, (450, 51.6)),
        (99999, 3, (400, 51.6, 190)),
        (41234, 0, (430, 97.8)),
        (41234, 10, (430, 97.8)),
    ],
)
def test_orbits_that_no_flight_joins_get_a_row_each(tmp_path, norad_id, day, other):
    path = tmp_path / "designs.tle"
    path.write_text(design("FIRST", norad_id, 0, 400, 51.6) + design("SECOND", norad_id, day, *other))
    found = rows(read_elements([path]), 0.05, members=4)
    assert sorted(round(each["altitude_km"]) for each in found) == [400, other[0]]
    assert all(each["status"] == "shared_number" and str(norad_id) in each["note"] for each in found)
    if norad_id == 99999:
        assert {each["name"]: round(each["altitude_km"]) for each in found} == {
            "FIRST": 400,
            "SECOND": other[0],
        }


def test_designs_for_years_to_come_are_not_taken_for_misdated_sets(tmp_path):
    path = tmp_path / "designs.tle"
    path.write_text(design("FIRST", 99999, 14000, 300, 51.6) + design("SECOND", 99999, 14400, 320, 97))
    assert [each["status"] for each in rows(read_elements([path]), 0.05, members=4)] == ["shared_number"] * 2


def test_a_flight_under_a_placeholder_stays_whole(tmp_path):
    sets, _ = history(days=200, altitude_km=380, norad_id=99999, burns={20: 5})
    assert row(read_elements([saved(tmp_path / "own.tle", sets)]))["outliers"] == 0


def test_interleaved_histories_are_told_apart_and_a_lone_stranger_is_reported():
    own, other = history(days=40)[0], history(days=40, altitude_km=500, beta=0.04, interval_days=1.3)[0][1:]
    other["inclination_deg"] += 4
    found = rows(np.sort(np.concatenate([own, other]), order="epoch"), members=4)
    assert sorted(each["beta_m2_kg"] for each in found) == pytest.approx([0.02, 0.04], rel=0.1)
    result = row(np.sort(np.concatenate([own, other[-1:]]), order="epoch"), members=4)
    assert (result["status"], result["outliers"]) == ("ok", 1)
    assert "1 set(s) of another orbit left out" in result["note"]


def test_no_short_window_fails_or_comes_down_before_its_last_good_set():
    random, environment = np.random.default_rng(13), observed()
    lives = [
        history(altitude_km=330, interval_days=0.3, noise_m=30),
        history(altitude_km=300, beta=0.004, interval_days=0.2, noise_m=200),
        history(altitude_km=520, interval_days=3),
        history(altitude_km=850, noise_m=10),
        history(altitude_km=700, eccentricity=0.06, noise_m=50),
        history(altitude_km=420, burns=dict.fromkeys(range(10, 200, 15), 4)),
        history(altitude_km=550, thrust=holding()),
        history(altitude_km=300, thrust=holding(until_day=40), interval_days=0.5),
        history(days=70, altitude_km=330, thrust=lambda *_: 4000),
        history(altitude_km=500, thrust=lambda *_: -3000),
    ]
    statuses = set()
    for sets, _ in lives:
        for trial in range(40):
            count, step = random.integers(1, 15), random.choice([1, 1, 2, 5])
            end = len(sets) - trial if trial < 6 else random.integers(1, len(sets) + 1)
            window = sets[:end][::-step][:count][::-1]
            prediction = predicted(
                1, None, lambda window=window: screened_state(window, environment), environment
            )
            state, lifetimes = prediction.state, prediction.lifetimes
            statuses.add(state.status)
            assert state.status != "failed", state.notes
            if lifetimes is None:
                assert state.notes
            else:
                # No simulated set is bad, whatever the cleaning makes of it.
                assert lifetimes.reentry_mjd.min() >= to_mjd(window["epoch"][-1])
    assert statuses >= {"ok", "thin_history", "manoeuvring", "no_decay"}
