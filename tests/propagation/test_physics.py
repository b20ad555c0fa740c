"""Invariants and outside values for the parts of the propagators."""

from dataclasses import replace

import erfa
import numpy as np
import pytest
from histories import START_MJD, atmosphere, inputs
from scipy.special import lpmv

from orbitlife._constants import EARTH_FLATTENING, EARTH_RADIUS_M, GRAVITY_RADIUS_M, MU_M3_S2
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.frames import gcrf_to_teme, rotated_state, third_bodies_m
from orbitlife._environment.weather import SpaceWeather
from orbitlife._errors import InputError
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.rates import sun_direction
from orbitlife._propagation.flight import Body, State
from orbitlife._propagation.gravity import COEFFICIENTS, geodetic_altitude_m, gravity_m_s2
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.propagate import propagate
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._time import parse_time


def orbits(seed, count=200, most_eccentricity=0.2):
    random = np.random.default_rng(seed)
    eccentricity = random.choice([0, 1e-3, most_eccentricity], count) * random.random(count)
    inclination = np.where(
        random.random(count) < 0.2,
        random.choice([0, np.pi, np.radians(63.43)], count),
        random.uniform(0, np.pi, count),
    )
    sma_m = (EARTH_RADIUS_M + random.uniform(200e3, 900e3, count)) / (1 - eccentricity)
    return MeanElements(
        START_MJD + random.random(count),
        sma_m,
        eccentricity,
        inclination,
        *random.uniform(0, 6.28, (3, count)),
    )


def test_gravity_is_the_gradient_of_the_potential():
    def potential(position):
        radius = np.linalg.norm(position)
        longitude = np.arctan2(position[1], position[0])
        terms = [
            (GRAVITY_RADIUS_M / radius) ** n
            * (-1) ** m
            * lpmv(m, n, position[2] / radius)
            * (COEFFICIENTS[n, m] @ [np.cos(m * longitude), np.sin(m * longitude)])
            for n in range(2, 6)
            for m in range(n + 1)
        ]
        return MU_M3_S2 / radius * sum(terms)

    for position in orbits(0, 5).to_state()[:, :3]:
        gradient = [(potential(position + step) - potential(position - step)) / 20 for step in 10 * np.eye(3)]
        central = -MU_M3_S2 * position / np.linalg.norm(position) ** 3
        assert gravity_m_s2(*position) - central == pytest.approx(gradient, abs=1e-10)


def test_geodetic_altitude_agrees_with_erfa():
    position = orbits(1).to_state()[:, :3]
    radius = np.linalg.norm(position, axis=1)
    expected = erfa.gc2gde(EARTH_RADIUS_M, EARTH_FLATTENING, position)[2]
    assert geodetic_altitude_m(radius, (position[:, 2] / radius) ** 2) == pytest.approx(expected, abs=1.0)


def test_teme_matches_vallados_example():
    # Vallado et al. 2006, "Revisiting Spacetrack Report #3", appendix C.
    mjd = parse_time("2004-04-06T07:51:28.386009")
    teme = gcrf_to_teme(mjd) @ [5102508.958, 6123011.401, 6378136.928]
    assert teme == pytest.approx([5094180.162, 6127644.660, 6380344.533], abs=3.0)


def test_the_short_formula_for_the_sun_agrees_with_erfa():
    for mjd in np.linspace(37000, 70000, 23):
        sun = gcrf_to_teme(mjd) @ third_bodies_m(np.array([mjd]))[0, 0]
        assert sun_direction(mjd)[0] == pytest.approx(sun / np.linalg.norm(sun), abs=1e-3)


def test_elements_and_states_round_trip():
    elements = orbits(2)
    state_m, packed = elements.to_state(), tracks.packed(elements)
    again = MeanElements.from_state(elements.mjd, state_m)
    # What is left is of the order of J2² times the radius, some 10 m.
    assert np.abs(again.sma_m - elements.sma_m).max() < 80
    assert np.abs(again.to_state() - state_m)[:, :3].max() < 100
    assert tracks.packed(tracks.unpacked(packed)) == pytest.approx(packed, abs=1e-12)
    assert MeanElements.from_sets(elements.to_sets(1)).to_state() == pytest.approx(state_m, abs=10)


def test_mean_elements_of_a_set_give_sgp4s_orbit():
    sets = orbits(3, 40, most_eccentricity=0.004).to_sets(1)
    for each in sets:
        elements = MeanElements.from_sets(each)
        mjd = elements.mjd + np.linspace(0, 0.07, 9)
        ours, sgp4 = elements.coasted(mjd).to_state()[:, :3], sgp4_states(np.array([each]), mjd)[:, :3]
        assert np.linalg.norm(ours, axis=1) == pytest.approx(np.linalg.norm(sgp4, axis=1), abs=120)


@pytest.mark.parametrize("method", ["cowell", "averaged"])
def test_without_drag_a_set_keeps_its_semi_major_axis(method):
    for each in orbits(4, 4, most_eccentricity=0.02).to_sets(1):
        flown = propagate(each, Body(0.0), atmosphere(), 10, method)
        assert np.median(flown.sma_m) == pytest.approx(MeanElements.from_sets(each).sma_m, abs=12)


def test_a_sun_synchronous_plane_keeps_up_with_the_sun():
    # Landsat 8: 705 km, 98.2°.
    start = MeanElements(START_MJD, 7077.7e3, 0.001, np.radians(98.2), 0.0, np.pi / 2)
    track, _ = tracks.fly_track(inputs(), tracks.packed(start), 0.0, 0.0, START_MJD + 365.24 / 4)
    final = tracks.unpacked(track[-1])
    assert np.degrees(final.raan_rad) == pytest.approx(90, abs=0.4)
    # Its eccentricity is the frozen one.
    assert (final.eccentricity, final.arg_perigee_rad) == pytest.approx((0.0011, np.pi / 2), rel=0.2)


@pytest.mark.parametrize("altitude_km", [85, 105, 150, 250, 400, 550, 750, 1000, 1800])
def test_the_table_agrees_with_pymsis_over_ten_days_of_flight(altitude_km):
    random, errors = np.random.default_rng(altitude_km), []
    for start_mjd in random.uniform(37000, 61000, 12):
        start = MeanElements(start_mjd, EARTH_RADIUS_M + altitude_km * 1e3, 0.0, *random.uniform(0, 2, 2))
        mjd = start_mjd + np.arange(0, 10, 0.00731)
        position_m = start.coasted(mjd).to_state()[:, :3]
        model = atmosphere().sample(mjd, position_m).density_kg_m3
        errors.append(tracks.table_density_kg_m3(inputs(), mjd, position_m).mean() / model.mean() - 1)
    assert abs(np.mean(errors)) < 0.02
    assert np.abs(errors).max() < 0.06


@pytest.mark.parametrize("days_left", [0.3, 3, 30])
def test_the_drag_integral_gives_back_beta_up_to_the_last_hours(days_left):
    steady = tracks.observed_inputs(Atmosphere(SpaceWeather.constant(150, 10, START_MJD, START_MJD + 400)))
    track, _ = tracks.fly_track(
        steady,
        tracks.packed(MeanElements(START_MJD, 6760e3, 0.001, 1.7)),
        0.03,
        0,
        START_MJD + 400,
        0.2,
        coarseness=0.2,
    )
    first, last = np.searchsorted(track[:, 0], track[-1, 0] - days_left - np.array([7, 0]))
    elements = tracks.unpacked(track)
    drag_m = tracks.drag_integrals(steady, elements[first], elements[last]).drag_m[0]
    assert (track[first, 1] - track[last, 1]) / drag_m == pytest.approx(0.03, rel=0.03)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"sma_m": 9000e3}, "perigee is at 2,6"),
        ({"sma_m": 120000e3, "eccentricity": 0.94}, "eccentricity is 0.94"),
        ({"sma_m": 90000e3, "eccentricity": 0.9}, "apogee is at 16"),
        ({"sma_m": 13000e3, "eccentricity": 0.502, "mean_anomaly_rad": 3.0}, "below the limit of 120"),
        ({"mjd": 70000.0}, "space weather covers"),
    ],
)
def test_what_lies_outside_the_limits_is_refused(change, cause):
    start = replace(MeanElements(START_MJD, 6900e3, 0.0, 1.0), **change)
    state = State(start.mjd, rotated_state(gcrf_to_teme(start.mjd).T, start.to_state()))
    with pytest.raises(InputError, match=cause):
        propagate(state, Body(0.01), atmosphere(), 10, "averaged")
