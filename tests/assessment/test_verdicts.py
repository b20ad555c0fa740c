"""No pass that is not earned: the disposal, its success, the launch's unknowns, and a craft in flight."""

import random
from dataclasses import replace

import numpy as np
import pytest
from histories import history, saved
from scipy import stats

import orbitlife
from orbitlife import InputError, Options, assess
from orbitlife._assessment.inputs.reading import read_missions
from orbitlife._assessment.pipeline import assess_missions
from orbitlife._time import format_time, to_mjd

OPTIONS = Options(members=60, horizon_years=30)
CRAFT = {"orbit": {"altitude_km": 680, "inclination_deg": 60, "epoch": "2028-01-01"}, "beta_m2_kg": 0.02}
HELD = {"years": 4, "hold_orbit": True}


def judged(*missions, options=OPTIONS):
    return assess(missions, options=options, quick=True)


def test_the_chance_of_failure_covers_a_disposal_that_takes_time():
    burn, mission = {"perigee_km": 280}, CRAFT | {"disposal_failure": "20%", "rules": "fcc"}
    disposals = [[burn], [burn | {"years": "3 days"}, {}], [burn | {"years": 0.02, "hold_orbit": True}, {}]]
    found = judged(*(mission | {"phases": [HELD, *phases]} for phases in disposals))
    assert found.probability.values == pytest.approx(0.8, abs=0.02)
    assert set(found.verdict.values) == {"not_reached"}


@pytest.mark.parametrize(
    "phases",
    [
        [{"altitude_km": 420, "years": 0.6}, {"altitude_km": 330, "years": 0.2}],
        [{"perigee_km": 260}, {"perigee_km": 210}],
        [{"beta_m2_kg": 8}],
    ],
)
def test_the_chance_of_failure_covers_a_disposal_from_the_epoch(phases):
    found = judged(CRAFT | {"phases": phases, "disposal_failure": "20%", "rules": "fcc"})
    assert found.probability.item() == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize(
    "last", [{"altitude_km": 750, "years": 2}, {"altitude_km": 450, "years": 1, "attitude": "min_drag"}]
)
def test_a_last_spiral_is_read_as_if_an_empty_phase_came_after_it(last):
    mission = {"orbit": CRAFT["orbit"], "shape": "6U"}
    short, long = read_missions([mission | {"phases": [HELD, last, *empty]} for empty in ([], [{}])])
    assert (short.phases, short.disposal) == (long.phases, 1) == (long.phases, long.disposal)


def test_a_spiral_that_goes_nowhere_moves_no_clock():
    (slight,) = read_missions([CRAFT | {"phases": [{"years": 1}, {"altitude_km": 679, "years": 15}]}])
    assert [slight.clock(rule).phase for rule in slight.rules] == [1, 0, 1, 1]
    with pytest.raises(InputError, match="at that height already"):
        read_missions([CRAFT | {"phases": [{"altitude_km": 680, "years": 6}, {}]}])


@pytest.mark.parametrize(
    ("phases", "rule"),
    [
        ([HELD, {"altitude_km": 530, "years": 0.5}], "fcc"),
        ([{"years": 5}, {"altitude_km": 300, "thrust_mn": 300}], "esa"),
    ],
)
def test_advice_on_a_spiral_passes_when_it_is_typed_in(phases, rule):
    mission = CRAFT | {"mass_kg": 150, "phases": phases, "rules": rule}
    options = replace(OPTIONS, members=20, horizon_years=12)
    found, typed = assess(mission, options=options), []
    if np.isfinite(km := found.highest_altitude_km.item()):
        typed.append(mission | {"orbit": mission["orbit"] | {"altitude_km": km}})
    typed.append(
        mission | {"phases": [phases[0], phases[1] | {"altitude_km": found.spiral_altitude_km.item()}]}
    )
    assert set(judged(*typed, options=options).verdict.values) == {"reached"}


def test_a_lone_burn_leaves_esas_clock_at_injection():
    mission = CRAFT | {"phases": [{"years": 5}, {"perigee_km": 280}], "rules": "esa"}
    found = judged(mission, mission | {"manoeuvrable": True})
    assert found.verdict.values.tolist() == ["not_reached", "reached"]


def test_a_rule_that_asks_for_a_successful_disposal_is_not_met_by_a_lower_probability():
    mission = CRAFT | {
        "phases": [HELD, {"perigee_km": 150}],
        "probability": 0.5,
        "rules": ["fcc", "esa", "iadc"],
    }
    mission["orbit"] = mission["orbit"] | {"altitude_km": 900}
    found = judged(*(mission | {"disposal_failure": share} for share in (0.09, 0.1, 0.11)))
    assert (found.verdict.values.reshape(3, 3) == "reached").tolist() == [
        [True, True, True],
        [True, False, True],
        [False, False, True],
    ]


def random_phases(draw):
    operations = {"years": draw.uniform(1, 4), "hold_orbit": draw.random() < 0.5}
    steps = [
        {"perigee_km": draw.uniform(380, 480)},
        {"sail_m2": draw.uniform(0.2, 1)},
        {"area_m2": draw.uniform(0.15, 0.4)},
        {"attitude": "max_drag"},
        {"altitude_km": draw.uniform(430, 455)},
        {"altitude_km": draw.uniform(430, 455), "thrust_mn": 0.2},
        {"disposal": True},
    ]
    return operations, steps


def cut(phase, years):
    """The phase in two: the second does not repeat the first's manoeuvre."""
    rest = {key: phase[key] for key in ("hold_orbit", "attitude") if key in phase}
    return [phase | {"years": years}, rest | ({"years": phase["years"] - years} if "years" in phase else {})]


@pytest.mark.parametrize("seed", range(7))
def test_splitting_a_phase_or_adding_an_empty_one_never_raises_a_probability(seed):
    draw = random.Random(seed)
    operations, steps = random_phases(draw)
    step = steps[seed]
    variants = [[operations, step], [*cut(operations, draw.uniform(0.1, 0.9)), step]]
    if "altitude_km" in step:
        variants += [[operations, step, {}], [operations, step, {"years": draw.uniform(0.1, 3)}, {}]]
    else:
        variants += [[operations, *cut(step, years)] for years in (0.01, draw.uniform(0.5, 3))]
        variants.append([operations, step | {"years": 0.5}, {"years": 0.5}, {}])
    orbit = {
        "altitude_km": draw.uniform(520, 580),
        "inclination_deg": draw.uniform(30, 98),
        "epoch": "2027-07-01",
    }
    mission = {"orbit": orbit, "shape": "6U", "mass_kg": 10, "disposal_failure": draw.choice([0, 0.15])}
    # So few members are flown in full, and so are the same in every variant.
    found = judged(*(mission | {"phases": each} for each in variants), options=replace(OPTIONS, members=20))
    whole, *others = found.probability.values.reshape(len(variants), -1)
    assert ((whole > 0) & (whole < 1)).any()
    assert (np.array(others) <= whole + 1e-9).all()
    deadlines = found.deadline.values.reshape(len(variants), -1)
    assert (deadlines <= deadlines[0] + np.timedelta64(1, "D")).all()


def test_a_spread_of_the_altitude_is_the_weighted_sum_of_separate_runs():
    def launched(**orbit):
        orbit |= {"ltan": "06:00", "inclination_deg": 97.4, "epoch": "2028-01-01"}
        return {"orbit": orbit, "beta_m2_kg": 0.025, "phases": [{"years": 2}, {}], "rules": "fcc"}

    sds, options = np.arange(-3, 3.1, 0.5), replace(OPTIONS, members=800, horizon_years=8)
    apart = judged(
        *(launched(altitude_km=455 + 35 * each) for each in sds), options=options
    ).probability.values
    together = judged(launched(altitude_km=455, altitude_sd_km=35), options=options).probability.item()
    assert together == pytest.approx(np.average(apart, weights=stats.norm.pdf(sds)), abs=0.03)
    assert abs(together - apart[len(sds) // 2]) > 0.03


def test_a_transfer_orbit_with_no_node_draws_it():
    orbit = {"perigee_km": 200, "apogee_km": 35786, "inclination_deg": 20, "epoch": "2028-01-01"}
    rule = {"name": "soon", "limit_years": 2}
    missions = [
        {"orbit": orbit | node, "beta_m2_kg": 0.02, "rules": [rule]}
        for node in [{}, *({"raan_deg": deg} for deg in range(0, 360, 30))]
    ]
    drawn = judged(missions[0], options=Options(members=96, horizon_years=2))
    known = judged(*missions[1:], options=Options(members=8, horizon_years=2)).probability.values
    assert np.ptp(known) > 0.9
    assert drawn.probability.item() == pytest.approx(known.mean(), abs=0.1)
    assert drawn.node_source == "any"


def test_a_mission_that_is_launched_has_the_recorded_sun_and_predict_warns():
    orbit = {"altitude_km": 480, "ltan": "13:30", "epoch": "2021-03-01"}
    mission = {"orbit": orbit, "beta_m2_kg": 0.02, "rules": "fcc"}
    known = judged(mission, options=replace(OPTIONS, as_of="2026-07-01"))
    assert judged(mission).reentry == known.reentry
    blind = orbitlife.predict(orbitlife.Orbit(**orbit), beta_m2_kg=0.02, options=OPTIONS)
    assert "though it is on record" in blind.note.item()
    assert blind.reentry_p95.item() > known.reentry_p95.item()


def test_a_close_verdict_is_left_to_more_members():
    mission = CRAFT | {"orbit": CRAFT["orbit"] | {"altitude_km": 450}, "rules": "fcc"}
    clear = judged(mission | {"probability": 0.01}, options=Options(horizon_years=5))
    close = judged(mission | {"probability": clear.probability.item()}, options=Options(horizon_years=5))
    assert (clear.members, close.members) == (1000, 3000)
    share = close.probability.item()
    assert close.probability_sd == pytest.approx(np.sqrt(share * (1 - share) / 3000), rel=0.05)


@pytest.fixture(scope="module")
def in_flight(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flight")
    sets, _ = history()
    saved(folder / "craft.tle", sets)
    return folder, replace(OPTIONS, as_of=format_time(to_mjd(sets["epoch"][-1]) + 1))


def test_a_craft_in_flight_agrees_with_predict(in_flight):
    folder, options = in_flight
    (folder / "m.yaml").write_text("orbit: {elements: craft.tle}\nrules: [fcc]\n")
    (ours,) = assess_missions(read_missions([folder / "m.yaml"], options), options)
    forecast = orbitlife.predict(folder / "craft.tle", options=options).isel(object=0)
    assert ours.planned.reentry_mjd == pytest.approx(to_mjd(forecast.member_reentry), abs=1e-3)
    assert ours.solutions["fcc"].highest_altitude_km is None


def test_a_craft_in_flight_counts_from_its_injection(in_flight):
    folder, options = in_flight
    orbit = {"elements": folder / "craft.tle", "injection": "2005-01-01"}
    found = judged({"orbit": orbit, "shape": "3U", "rules": "esa"}, options=options)
    assert (str(found.deadline.values[0])[:10], found.probability) == ("2010-01-01", 0)
    with pytest.raises(InputError, match=r"orbit\.elements.*none\.tle"):
        judged({"orbit": {"elements": folder / "none.tle"}})
