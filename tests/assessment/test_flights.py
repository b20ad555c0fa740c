"""Missions with phases, against plain forecasts and against physics."""

import math
from dataclasses import replace

import numpy as np
import pytest

import orbitlife
from orbitlife import Options, Orbit
from orbitlife._assessment.api import assess
from orbitlife._assessment.inputs.reading import read_missions
from orbitlife._assessment.pipeline import assess_missions
from orbitlife._forecast.case import Phase, planned_elements
from orbitlife._forecast.environment.exposure import Schedule
from orbitlife._forecast.flights.falls import Fall
from orbitlife._forecast.flights.manoeuvres import burned
from orbitlife._propagation.averaged.packing import packed, unpacked
from orbitlife._time import format_time, parse_time, to_mjd

OPTIONS = Options(members=40, as_of="2026-06-01")
ORBIT = {"altitude_km": 500, "ltan": "10:30", "epoch": "2027-07-01"}
EPOCH_MJD, YEAR = parse_time("2027-07-01"), 365.25
SAIL = {
    "orbit": {"altitude_km": 600, "inclination_deg": 97.8, "epoch": "2027-07-01"},
    "mass_kg": 4,
    "phases": [{"years": 3, "area_m2": 0.035}, {"area_m2": 0.25}],
    "rules": ["fcc"],
}


def assessed(mission, options=OPTIONS, quick=True):
    (result,) = assess_missions(read_missions([mission]), options, quick)
    return result


def fcc(mission, options=OPTIONS, quick=True):
    return assess(mission, options=options, quick=quick).sel(rule="fcc")


def plain(orbit, beta_m2_kg, options=OPTIONS):
    return orbitlife.predict(orbit, beta_m2_kg=beta_m2_kg, options=options).isel(object=0)


def test_one_phase_is_a_plain_forecast():
    ours = assessed({"orbit": ORBIT, "beta_m2_kg": 0.02}).planned.reentry_mjd
    assert ours == pytest.approx(to_mjd(plain(Orbit(**ORBIT), 0.02).member_reentry), abs=1)


def test_a_held_orbit_equals_a_plain_forecast_from_the_later_date():
    held = {"orbit": ORBIT, "beta_m2_kg": 0.011, "phases": [{"years": 10, "hold_orbit": True}, {}]}
    later = plain(Orbit(**ORBIT | {"epoch": format_time(EPOCH_MJD + 10 * YEAR)}), 0.011)
    result = assessed(held)
    assert result.planned.reentry_mjd == pytest.approx(to_mjd(later.member_reentry), abs=1)
    assert result.probability_down_by(EPOCH_MJD + 15 * YEAR) == later.probability_5_years

    # Left to fall during its mission, the craft would seem far likelier to be down in time.
    ending = replace(OPTIONS, end_of_mission=format_time(EPOCH_MJD + 10 * YEAR))
    assert plain(Orbit(**ORBIT), 0.011, ending).probability_5_years > later.probability_5_years + 0.3


def test_a_late_sail_equals_two_flights_joined():
    options = replace(OPTIONS, members=1)
    result = assessed(SAIL, options)
    # The first flight alone, stopped at the end of the mission, gives the second one's start.
    start, beta = planned_elements(Orbit(**SAIL["orbit"])), 2.2 * 0.035 / 4
    schedule = Schedule(*np.array([[3 * YEAR], [beta], [0.55 * beta]]))
    track, fell = Fall(packed(start), schedule, np.inf, result.environment, False).flown(0, packed(start))
    joint = unpacked(track[-1])
    orbit = Orbit(
        altitude_km=joint.altitude_km,
        eccentricity=joint.eccentricity,
        inclination_deg=math.degrees(joint.inclination_rad),
        raan_deg=math.degrees(joint.raan_rad),
        arg_perigee_deg=math.degrees(joint.arg_perigee_rad),
        epoch=format_time(joint.mjd),
    )
    assert not fell and orbit.altitude_km < 600
    second = plain(orbit, 2.2 * 0.25 / 4, options)
    assert result.planned.reentry_mjd[0] == pytest.approx(to_mjd(second.reentry), abs=1)


def test_cutting_a_phase_in_two_changes_nothing():
    cut = SAIL | {"phases": [{"years": 1, "area_m2": 0.035}, {"years": 2}, {"area_m2": 0.25}]}
    assert fcc(cut).lifetime_years == pytest.approx(fcc(SAIL).lifetime_years.item(), rel=0.005)


def test_a_late_sail_must_be_larger_than_one_that_flies_from_launch():
    from_launch = orbitlife.least_area(
        Orbit(**SAIL["orbit"]),
        mass_kg=4,
        limit_years=5,
        options=replace(OPTIONS, end_of_mission=format_time(EPOCH_MJD + 3 * YEAR)),
    )
    assert fcc(SAIL, quick=False).least_area_m2 > 1.08 * from_launch.area_m2.item()


@pytest.mark.parametrize("failure", [0, 0.04])
def test_each_solution_passes_and_a_step_beyond_it_does_not(failure):
    mission = SAIL | {"disposal_failure": failure, "phases": [SAIL["phases"][0], {"area_m2": 0.1}]}
    options = replace(OPTIONS, members=60, horizon_years=10)
    found = fcc(mission, options, quick=False)
    first, last = mission["phases"]

    def designs(step):
        yield mission | {"orbit": mission["orbit"] | {"altitude_km": found.highest_altitude_km.item() + step}}
        yield mission | {"phases": [first, {"area_m2": found.least_area_m2.item() * (1 - 0.02 * step)}]}
        yield mission | {"phases": [first, last | {"perigee_km": found.disposal_perigee_km.item() + step}]}
        spiral = {"altitude_km": found.spiral_altitude_km.item() + 5 * step, "years": 0.5}
        yield mission | {"phases": [first, last | spiral]}

    assert found.verdict == "not_reached"
    for step, verdict in ((0, "reached"), (1, "not_reached")):
        assert set(assess(designs(step), options=options, quick=True).verdict.values) == {verdict}


@pytest.mark.parametrize(
    "orbit",
    [{"ltan": "10:30"}, {"inclination_deg": 53}, {"inclination_deg": 80, "eccentricity": 0.02}],
    ids=str,
)
def test_the_altitude_that_predict_solves_for_passes_and_one_3_km_higher_does_not(orbit):
    orbit = orbit | {"altitude_km": 500, "epoch": "2027-07-01"}
    found = orbitlife.highest_altitude(Orbit(**orbit), beta_m2_kg=0.02, limit_years=5).altitude_km.item()
    missions = [
        {"orbit": orbit | {"altitude_km": found + higher_km}, "beta_m2_kg": 0.02, "rules": "fcc"}
        for higher_km in (0, 3)
    ]
    assert assess(missions, quick=True).verdict.values.tolist() == ["reached", "not_reached"]


def test_a_chance_of_failure_mixes_the_plan_with_the_passive_fall():
    mixed = fcc(SAIL | {"disposal_failure": "20%"})
    passive = fcc(SAIL | {"phases": [SAIL["phases"][0], {}]})
    assert mixed.reentry_passive == passive.reentry
    assert mixed.probability == pytest.approx(float(0.8 * fcc(SAIL).probability + 0.2 * passive.probability))
    assert mixed.probability_passive < mixed.probability < mixed.probability_as_planned
    assert mixed.reentry_p95 > fcc(SAIL).reentry_p95


def test_a_burn_is_the_first_of_a_hohmann_transfer():
    # The textbook's rule for a small change: a quarter of the speed times the change over the radius.
    orbit, delta_v_m_s = burned(packed(planned_elements(Orbit(**ORBIT))), Phase(beta_m2_kg=1, perigee_km=300))
    after = unpacked(orbit)
    assert delta_v_m_s == pytest.approx(7613 / 4 * 200 / 6778, rel=0.015)
    assert (after.perigee_km, after.altitude_km) == pytest.approx((300, 400))
    assert burned(orbit, Phase(beta_m2_kg=1, perigee_km=350))[1] == 0


def test_impulses_to_a_circle_are_hohmanns_transfer():
    # Vallado's example 6-1: from 191.34411 km to 35,781.34857 km takes 3.935224 km/s.
    start = packed(planned_elements(Orbit(**ORBIT | {"altitude_km": 191.34411})))
    up = Phase(beta_m2_kg=1, perigee_km=35781.34857, apogee_km=35781.34857, raises=True)
    high, delta_v_m_s = burned(start, up)
    back = burned(high, replace(up, perigee_km=191.34411, apogee_km=191.34411))[1]
    assert (delta_v_m_s, back) == pytest.approx((3935.224, 3935.224), abs=0.01)


@pytest.mark.parametrize(("perigee_km", "most_days"), [(0, 0.04), (100, 1), (300, 1500)])
def test_a_burn_brings_the_craft_down(perigee_km, most_days):
    phases = [{"years": 2, "hold_orbit": True}, {"perigee_km": perigee_km}]
    result = fcc({"orbit": ORBIT, "beta_m2_kg": 0.02, "phases": phases}, replace(OPTIONS, members=4))
    assert most_days / 50 < result.years_after_mission * YEAR < most_days
    assert result.reentry_passive > result.reentry


def test_a_point_of_the_sweep_is_the_mission_launched_then():
    mission = {"orbit": ORBIT, "beta_m2_kg": 0.015, "rules": "fcc"}
    swept = fcc(mission, quick=False).sweep_probability
    later = fcc(mission | {"orbit": ORBIT | {"epoch": format_time(EPOCH_MJD + 5 * YEAR)}})
    assert swept.sel(delay_years=5) == pytest.approx(later.probability.item(), abs=0.03)
    assert swept.max() - swept.min() > 0.3


@pytest.mark.parametrize(
    ("altitude_km", "field", "oscar_years"),
    [(634.05, "lifetime_moderate_sun_years", 14.26), (614.69, "lifetime_cycle_23_years", 14.28)],
)
def test_the_conventional_lives_agree_with_oscar(altitude_km, field, oscar_years):
    orbit = {"altitude_km": altitude_km, "inclination_deg": 98.62, "epoch": "2018-04-26"}
    result = fcc({"orbit": orbit, "mass_kg": 1130, "area_m2": 16.435}, Options(members=2))
    assert result[field] == pytest.approx(oscar_years, rel=0.1)
    assert (
        result.lifetime_high_sun_years < result[field] < np.nan_to_num(result.lifetime_low_sun_years, nan=200)
    )
