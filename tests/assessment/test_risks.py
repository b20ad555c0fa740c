"""Collision and casualty risk, against MASTER, SARA, a count of close passes, and their own definitions."""

import numpy as np
import pytest
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

from orbitlife import InputError, Options, assess
from orbitlife._assessment.risk import populations
from orbitlife._assessment.risk.flux import flux_table, orbit_means, profile_at
from orbitlife._assessment.risk.populations import people_per_m2, read_population, shipped_population
from orbitlife._constants import EARTH_RADIUS_M, MU_M3_S2
from orbitlife._elements.tle_writer import format_tle
from orbitlife._propagation.mean_elements import MeanElements

# MASTER 8.2.3 over 10 cm, in 1/m²/year at 97.4°, from 400 to 800 km.
MASTER = np.array([2.017, 3.560, 7.326, 5.650, 5.341, 8.739, 9.705, 15.03, 15.18]) * 1e-6
ORBIT = {"altitude_km": 700, "inclination_deg": 97.4, "epoch": "2028-01-01"}
HELD = {"years": 4, "hold_orbit": True}
CRAFT = {"orbit": ORBIT, "mass_kg": 100, "area_m2": 2, "rules": "fcc"}


def judged(*missions, horizon_years=40):
    return assess(missions, options=Options(members=8, horizon_years=horizon_years), quick=True)


def flux_file(folder, flux_by_height, header="altitude_km,flux_over_1cm_m2_year"):
    (path := folder / f"flux{len(list(folder.iterdir()))}.csv").write_text(
        "\n".join([header, *(f"{km},{flux}" for km, flux in flux_by_height.items())])
    )
    return path


def test_the_flux_is_within_a_factor_of_two_of_masters():
    ours = np.interp(np.arange(400, 801, 50), *profile_at(shipped_population().passive, 97.4))
    assert (np.abs(np.log(ours / MASTER)) < np.log(2)).all()


def test_the_casualties_are_saras():
    assert 1.121 * people_per_m2(97.4, 2030.0) == pytest.approx(1.121 * 12.46e-6, rel=0.05)


def states(random, perigee_km, apogee_km, inclination_deg):
    """Positions in km and velocities in km/s of Keplerian orbits, each at a random node, perigee and time."""
    count, sma = len(perigee_km), EARTH_RADIUS_M / 1e3 + (perigee_km + apogee_km) / 2
    e, (node, perigee, mean) = (apogee_km - perigee_km) / 2 / sma, random.uniform(0, 2 * np.pi, (3, count))
    anomaly = mean
    for _ in range(12):
        anomaly = mean + e * np.sin(anomaly)
    cos, sin, root = np.cos(anomaly), np.sin(anomaly), np.sqrt(1 - e**2)
    place = np.column_stack([cos - e, root * sin, 0 * e]) * sma[:, None]
    speed = (
        np.column_stack([-sin, root * cos, 0 * e]) * (np.sqrt(MU_M3_S2 / 1e9 / sma) / (1 - e * cos))[:, None]
    )
    turn = Rotation.from_euler("ZXZ", np.column_stack([node, np.radians(inclination_deg), perigee]))
    return turn.apply(place), turn.apply(speed)


@pytest.mark.parametrize("target", [(650, 650, 97.4), (700, 700, 45), (400, 2500, 65)], ids=str)
def test_the_flux_agrees_with_a_count_of_close_passes(target):
    """Every pair whose straight paths come within 25 km during the next 4 s is one pass."""
    random, reach_km, seconds, copies, targets = np.random.default_rng(0), 25.0, 4.0, 500, 100_000
    perigee_km = random.uniform(450, 850, 400)
    orbits = perigee_km, perigee_km + random.uniform(0, 300, 400), random.choice([53, 65, 74, 86, 98.6], 400)
    theirs = states(random, *(np.tile(each, copies) for each in orbits))
    ours = states(random, *(np.full(targets, float(each)) for each in target))
    near = cKDTree(ours[0]).sparse_distance_matrix(
        cKDTree(theirs[0]), reach_km + 17 * seconds, output_type="ndarray"
    )
    apart, closing = (other[near["j"]] - own[near["i"]] for own, other in zip(ours, theirs, strict=True))
    when = -np.sum(apart * closing, axis=1) / np.sum(closing**2, axis=1)
    passes = np.sum(
        (when > 0) & (when < seconds) & (np.linalg.norm(apart + when[:, None] * closing, axis=1) < reach_km)
    )
    counted = passes / (targets * copies * np.pi * (1e3 * reach_km) ** 2 * seconds / 31_557_600)
    (ours,) = orbit_means([profile_at(flux_table(*orbits), target[2])], *np.array(target[:2], float))
    assert passes > 800
    assert ours == pytest.approx(counted, rel=0.1)


def test_a_held_orbit_meets_flux_times_area_times_time_and_can_avoid_it():
    found = judged(CRAFT | {"phases": [HELD, {"perigee_km": 0}]}).isel(rule=0)
    assert found.collision_probability_10cm == pytest.approx(
        found.collision_flux_10cm.item() * 2 * 4, rel=0.001
    )
    assert found.collision_probability_10cm_with_constellations >= found.collision_probability_10cm
    assert found.collision_probability_10cm_unavoidable < 1e-8 and found.collision_probability_1cm < 1e-8
    assert (found.collision_risk_10cm, found.collision_risk_1cm, found.casualty_risk) == (
        "well_inside",
        "well_inside",
        "",
    )


def test_a_failed_disposal_is_counted_in_and_each_phase_has_its_own_area():
    mission = CRAFT | {"phases": [HELD, {"perigee_km": 0}]}
    works, fails, mixed = judged(
        *(mission | {"disposal_failure": each} for each in (0, "100%", 0.2))
    ).collision_probability_10cm.values
    assert fails > 5 * works and mixed == pytest.approx(0.8 * works + 0.2 * fails)
    larger = judged(
        CRAFT | {"phases": [HELD | {"years": 1}, HELD | {"years": 3, "area_m2": 10}, {"perigee_km": 0}]}
    )
    assert larger.collision_probability_10cm.item() == pytest.approx(works * 32 / 8, rel=0.002)


def test_a_users_flux_over_1_cm_replaces_the_estimate(tmp_path):
    rows = {150: 0} | dict.fromkeys(range(900, 1301, 100), 1e-5)
    path = flux_file(tmp_path, rows, "Altitude (km),Flux (1/m2/yr)")
    high = CRAFT | {"orbit": ORBIT | {"altitude_km": 1100}}
    found = judged(high | {"flux_1cm": path}, high)
    assert found.collision_probability_1cm.values[0] == pytest.approx(1e-5 * 2 * 40, rel=0.01)
    assert found.flux_1cm_source.values[0] == "the mission's table"
    assert (
        "estimated" in found.flux_1cm_source.values[1] and "extrapolated" in found.flux_1cm_source.values[1]
    )
    assert found.collision_risk_1cm.values.tolist() == ["too_close", "over"]


def test_a_sparse_or_too_low_table_settles_nothing(tmp_path):
    small = CRAFT | {"orbit": ORBIT | {"altitude_km": 800}, "mass_kg": 6, "area_m2": 0.05}
    across_the_peak, per_day = {400: 1.2e-5, 1200: 4e-5}, dict.fromkeys(range(200, 901, 50), 5e-7)
    missions = (small | {"flux_1cm": flux_file(tmp_path, each)} for each in (across_the_peak, per_day))
    found = judged(*missions, horizon_years=500)
    assert "well_inside" not in found.collision_risk_1cm.values
    assert "extrapolated" in found.flux_1cm_source.values[0] and "unit" in found.note.values[1]


def test_a_risk_is_not_well_inside_for_want_of_years_or_of_data():
    up = CRAFT | {"orbit": ORBIT | {"altitude_km": 800}, "mass_kg": 50, "area_m2": 0.6}
    above = CRAFT | {
        "orbit": {"perigee_km": 2500, "apogee_km": 35786, "inclination_deg": 10, "epoch": "2028-01-01"}
    }
    found = judged(up, above, horizon_years=6)
    assert found.collision_probability_10cm.max() < 1e-4
    assert set(found.collision_risk_10cm.values) == {"too_close"}
    assert "horizon" in found.note.values[0] and "2,000 km" in found.note.values[1]


def test_over_10_cm_only_the_first_century_puts_a_mission_over():
    found = judged(
        CRAFT | {"orbit": ORBIT | {"altitude_km": 1000}, "mass_kg": 300, "area_m2": 1.3}, horizon_years=200
    )
    assert found.collision_probability_10cm > 2e-3 and found.collision_risk_10cm == "too_close"


def test_a_drift_before_a_late_burn_counts_over_1_cm():
    drift = {"disposal": True, "years": 10}
    late, never = judged(
        CRAFT | {"phases": [HELD, drift, {"perigee_km": 0}]}, CRAFT | {"phases": [HELD, {"disposal": True}]}
    ).collision_probability_1cm.values
    assert never > late > never / 5


def test_the_casualty_area_is_judged_against_its_limit():
    low = CRAFT | {"orbit": ORBIT | {"altitude_km": 300, "epoch": "2030-01-01"}}
    found = judged(*(low | {"casualty_area_m2": area} for area in (1.121, 8, 30)))
    assert found.casualty_expectation.values[0] == pytest.approx(1.4e-5, rel=0.05)
    assert found.casualty_risk.values.tolist() == ["well_inside", "too_close", "over"]
    assert found.casualty_area_limit_m2.values[0] == pytest.approx(8.0, rel=0.05)


def test_a_beta_alone_gives_no_area_and_so_no_risk():
    found = judged(
        *({"orbit": ORBIT, "beta_m2_kg": 0.044, "rules": "fcc"} | more for more in ({}, {"mass_kg": 100})),
        CRAFT,
    )
    unknown, by_mass, by_area = found.collision_probability_10cm.values
    assert np.isnan(unknown) and found.collision_risk_10cm.values[0] == ""
    assert by_mass == pytest.approx(by_area)


def test_a_population_is_made_afresh_from_the_current_sets(tmp_path, monkeypatch):
    def sets(key, mjd, km):
        return MeanElements(np.array([mjd]), EARTH_RADIUS_M + 1e3 * km, 1e-4, 1.0).to_sets(key)

    objects = np.concatenate([sets(1, 61000.0, 700), sets(2, 61000.0, 550), sets(3, 60000.0, 900)])
    (path := tmp_path / "all.tle").write_text(
        format_tle(objects, {1: "THING DEB", 2: "STARLINK-7", 3: "LOST"})
    )
    with pytest.raises(InputError, match="expected the whole catalogue"):
        read_population(path)
    monkeypatch.setattr(populations, "_LEAST_DEBRIS_SHARE", 0)
    made = read_population(path)
    shells = [
        profile.height_km[profile.flux > 0].tolist()
        for profile in (profile_at(each, 98) for each in made[:2])
    ]
    assert shells == [[700], [550, 700]]
    (path := tmp_path / "nameless.tle").write_text(format_tle(objects))
    assert "without names" in read_population(path).label and "without names" not in made.label


def test_a_large_list_of_active_satellites_is_no_population(tmp_path):
    low = MeanElements(np.full(12_000, 61000.0), EARTH_RADIUS_M + 550e3, 1e-4, 1.0).to_sets(1)
    low["norad_id"] = 1 + np.arange(len(low))
    (path := tmp_path / "active.tle").write_text(format_tle(low))
    with pytest.raises(InputError, match="expected the whole catalogue"):
        read_population(path)
