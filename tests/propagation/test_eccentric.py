"""The parts that transfer orbits and the last hours need, against outside values and invariants."""

from dataclasses import replace

import numpy as np
import pytest
from histories import START_MJD, atmosphere, inputs
from reference.transfer_orbits import swept_orbit

from orbitlife._constants import ASTRONOMICAL_UNIT_M, EARTH_RADIUS_M, MU_M3_S2, SOLAR_PRESSURE_N_M2
from orbitlife._environment.atmosphere import model_air
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, third_bodies_m
from orbitlife._errors import InputError
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.eccentric_rates import sunlight_rates
from orbitlife._propagation.averaged.packing import orbit_columns, packed
from orbitlife._propagation.bodies import sun_and_moon_m
from orbitlife._propagation.flight import Body, State
from orbitlife._propagation.mean_elements import MeanElements, flyable, outside_limits
from orbitlife._propagation.propagate import propagate, rough_elements
from orbitlife._propagation.sgp4_orbit import sgp4_states


def orbit(perigee_km, apogee_km, *angles_rad):
    sma_m = EARTH_RADIUS_M + 500 * (perigee_km + apogee_km)
    return MeanElements(START_MJD, sma_m, 500 * (apogee_km - perigee_km) / sma_m, *angles_rad)


def as_state(elements):
    return State(elements.mjd, rotated_state(gcrf_to_teme(elements.mjd).T, elements.to_state()))


def test_the_short_series_agree_with_erfa():
    for mjd in np.linspace(37000, 80000, 97):
        wanted = third_bodies_m(np.array([mjd]))[0, :2] @ gcrf_to_teme(mjd).T
        for ours, theirs, share in zip(sun_and_moon_m(mjd), wanted, (4e-4, 2.5e-3), strict=True):
            assert np.linalg.norm(ours - theirs) < share * np.linalg.norm(theirs)


def test_sunlight_in_closed_form_is_the_sum_along_the_lit_orbit():
    random, shaded = np.random.default_rng(0), 0
    for _ in range(40):
        e = random.uniform(0.2, 0.85)
        sma_m, sun = (EARTH_RADIUS_M + 300e3) / (1 - e), random.normal(size=3) * [1, 1, 0.3]
        sun /= np.linalg.norm(sun)
        anomaly, eta = np.linspace(0, 2 * np.pi, 20_000, endpoint=False), np.sqrt(1 - e * e)
        stay = 1 - e * np.cos(anomaly)
        r = sma_m * np.column_stack([np.cos(anomaly) - e, eta * np.sin(anomaly), 0 * anomaly])
        v = np.column_stack([-np.sin(anomaly), eta * np.cos(anomaly), 0 * anomaly]) / stay[:, None]
        v *= np.sqrt(MU_M3_S2 / sma_m)
        lit = (r @ sun > 0) | (np.linalg.norm(np.cross(r, sun), axis=1) > EARTH_RADIUS_M)
        shaded += not lit.all()
        force = -SOLAR_PRESSURE_N_M2 * sun * (lit * stay)[:, None]
        e_rate = np.mean(np.cross(force, np.cross(r, v)) + np.cross(v, np.cross(r, force)), axis=0) / MU_M3_S2
        sma_rate = 2 * sma_m**2 / MU_M3_S2 * np.mean(np.sum(force * v, axis=1))

        ours = sunlight_rates(sma_m, e, tuple(sun * ASTRONOMICAL_UNIT_M))
        whole = SOLAR_PRESSURE_N_M2 * np.sqrt(sma_m / MU_M3_S2)
        assert (ours[0] / sma_m, ours[1], ours[4] * e) == pytest.approx(
            (sma_rate / sma_m, *e_rate[:2]), abs=0.003 * whole
        )
    assert 10 < shaded < 40


@pytest.mark.parametrize("family", ["transfer", "Molniya", "any"])
def test_a_deep_space_set_has_the_perigee_that_sdp4_flies(family):
    listing_errors_km = []
    for seed in range(6):
        wanted = replace(rough_elements(swept_orbit(family, seed)[0]), mean_anomaly_rad=0.0)
        sets = wanted.to_sets(1)
        elements = MeanElements.from_sets(sets[0])
        assert packed(elements)[1:8] == pytest.approx(packed(wanted)[1:8], rel=1e-7, abs=1e-6)
        mjd = elements.mjd + np.linspace(-0.002, 0.002, 201)
        ours_m, sdp4_m = (
            np.linalg.norm(states[:, :3], axis=1).min()
            for states in (elements.coasted(mjd).to_state(), sgp4_states(np.array(sets), mjd))
        )
        assert ours_m == pytest.approx(sdp4_m, abs=200)
        listing_errors_km.append(MeanElements.as_listed(sets[0]).perigee_km - elements.perigee_km)
    assert np.abs(listing_errors_km).max() > 5


def test_both_methods_start_alike_from_a_deep_space_set():
    each = orbit(250, 35_786, 0.4, 1.0, 2.0, 0.5).to_sets(1)[0]
    averaged, cowell = (
        propagate(each, Body(0.02, 0.01), atmosphere(), 60, method) for method in ("averaged", "cowell")
    )
    assert np.interp(cowell.mjd, averaged.mjd, averaged.perigee_km) == pytest.approx(
        cowell.perigee_km, abs=0.6
    )
    assert averaged.sma_loss_km == pytest.approx(cowell.sma_loss_km, rel=0.03)


def test_a_flight_back_in_time_undoes_one_forward():
    start = packed(orbit(200, 30_000, 0.9, 1.0, 2.0))
    there = tracks.fly_eccentric_track(inputs(), start, 0.02, 0.01, START_MJD + 200, 1.0)[-1]
    back = orbit_columns(tracks.fly_eccentric_track(inputs(), there, 0.02, 0.01, START_MJD, 1.0)[-1])
    fall_m = orbit_columns(start).sma_m - orbit_columns(there).sma_m
    assert fall_m > 50e3
    assert back.sma_m == pytest.approx(orbit_columns(start).sma_m, abs=0.01 * fall_m)
    assert back.perigee_km == pytest.approx(200, abs=0.2)


@pytest.mark.parametrize(
    ("perigee_km", "apogee_km", "beta_m2_kg"),
    [(170, 175, 0.01), (115, 170, 0.004), (130, 1300, 0.017), (95, 9000, 0.02), (75, 20_000, 0.01)],
)
def test_the_last_revolutions_end_when_the_full_model_says(perigee_km, apogee_km, beta_m2_kg):
    start = orbit(perigee_km, apogee_km, 0.9, 1.0, 0.3, 2.5)
    wanted = propagate(start, Body(beta_m2_kg), atmosphere(), 30, "cowell", None, 80.0).reentry_days
    track, fell = tracks.fly_track(
        inputs(), packed(start), beta_m2_kg, 0, START_MJD + 30, 1.0, 80.0, cowell_until_mjd=np.inf
    )
    end = orbit_columns(track[-1])
    assert fell
    assert end.mjd - START_MJD == pytest.approx(wanted, rel=0.15)
    assert end.altitude_km == pytest.approx(73, abs=8)


def test_any_orbit_within_the_limits_flies_to_a_sound_end():
    random = np.random.default_rng(1)
    for _ in range(200):
        perigee_km = random.uniform(*random.choice([(50, 130), (130, 600)]))
        apogee_km = random.uniform(perigee_km, random.choice([perigee_km, 3000, 150_000]))
        start = orbit(
            perigee_km, apogee_km, random.choice([0, np.pi, random.uniform(0, 3)]), *random.uniform(0, 6, 3)
        )
        beta, stop_km = np.exp(random.uniform(-8, 5)), random.choice([60.0, 80.0, 200.0])
        cowell_until_mjd = START_MJD + random.choice([-1, 200 * start.period_days])
        track, fell = tracks.fly_track(
            inputs(), packed(start), beta, min(beta, 10), START_MJD + 500, 20, stop_km, 1, cowell_until_mjd
        )
        flown = orbit_columns(track)
        assert np.isfinite(track).all()
        assert np.diff(flown.mjd).min() >= 0
        assert flown.eccentricity.max() < 1
        assert fell or flown.mjd[-1] == START_MJD + 500


def test_the_low_air_stays_positive_in_the_greatest_storm():
    random, count = np.random.default_rng(2), 2000
    places = (random.uniform(*span, count) for span in ((50000, 50365), (0, 360), (-90, 90), (50, 116)))
    flux = np.full(count, 200.0)
    assert model_air("nrlmsise00", *places, flux, flux, np.full((count, 7), 400.0)).density_kg_m3.min() > 1e-9


@pytest.mark.parametrize(
    "start", [orbit(400, 420, 0.9, 1.0), orbit(400, 400, 0.0), orbit(300, 30_000, 0.5, 1, 2, 3)]
)
def test_a_trajectory_gives_states_at_any_times(start):
    state, body = as_state(start), Body(0.01, 0.005)
    cowell, averaged = (propagate(state, body, atmosphere(), 3, method) for method in ("cowell", "averaged"))
    mjd = START_MJD + np.array([2.3, 0.0, 0.4, 0.41, 3.0])
    states_m = cowell.states_at(mjd)
    assert states_m[1] == pytest.approx(state.state_m, abs=1e-6)
    # A flight from one of the states passes through another.
    again = propagate(State(mjd[2], states_m[2]), body, atmosphere(), 2, "cowell")
    assert again.states_at(mjd[0])[0, :3] == pytest.approx(states_m[0, :3], abs=300)
    assert np.linalg.norm((averaged.states_at(mjd) - states_m)[:, :3], axis=1).max() < 40e3
    with pytest.raises(InputError, match="between the flight's start and its end"):
        cowell.states_at(START_MJD + 3.1)


def test_the_two_statements_of_the_limits_agree():
    random = np.random.default_rng(3)
    perigee_km = np.exp(random.uniform(3, 10.5, 400))
    elements = orbit(perigee_km, perigee_km * np.exp(random.uniform(0, 6, 400)), 1.0)
    assert 0.2 < flyable(elements).mean() < 0.8
    assert flyable(elements).tolist() == [outside_limits(elements[row]) is None for row in range(400)]
