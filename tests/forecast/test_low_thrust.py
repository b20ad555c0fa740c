"""Spirals against Edelbaum's Δv, and against Cowell's method with the thrust on."""

from functools import cache

import numpy as np
import pytest
from histories import START_MJD, atmosphere
from scipy.integrate import solve_ivp

from orbitlife import Options, Orbit
from orbitlife._constants import EARTH_RADIUS_M, EARTH_ROTATION_RAD_S, GRAVITY_RADIUS_M, J2, MU_M3_S2
from orbitlife._forecast.case import Beta, Case, Phase, planned_elements
from orbitlife._forecast.environment.environment import Environment
from orbitlife._forecast.flights.fly import fly, phase_starts_mjd
from orbitlife._propagation.averaged.tracks import table_density_kg_m3
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import format_time


@cache
def environment():
    return Environment(atmosphere().weather, None, START_MJD, Options(members=1, weather="constant"))


def spiralled(from_km, beta_m2_kg, **phase):
    """Return the case, the spiral's Δv and days, and the perigee and apogee at its end."""
    start = planned_elements(Orbit(altitude_km=from_km, inclination_deg=50, epoch=format_time(START_MJD)))
    phases = Phase(beta_m2_kg=beta_m2_kg, low_thrust=True, **phase), Phase(beta_m2_kg=beta_m2_kg)
    case = Case(start, Beta.given(beta_m2_kg), phases)
    (_, end_mjd) = phase_starts_mjd(case, environment())
    flown = fly(case, environment(), horizon_mjd=end_mjd[0] + 1, keep_tracks=True)
    apsides = [flown.height_quantiles_km(end_mjd, [0.5], key).item() for key in ("perigee_km", "apogee_km")]
    return case, flown.delta_v_m_s[0, 0], end_mjd[0] - START_MJD, apsides


def speed_m_s(altitude_km):
    return np.sqrt(MU_M3_S2 / (EARTH_RADIUS_M + 1e3 * altitude_km))


@pytest.mark.parametrize("pace", [{"years": 0.4}, {"thrust_m_s2": 2e-5}], ids=str)
@pytest.mark.parametrize(("from_km", "to_km"), [(1200, 600), (600, 900)])
def test_without_drag_the_delta_v_is_edelbaums(from_km, to_km, pace):
    _, delta_v, days, apsides = spiralled(
        from_km, 1e-6, perigee_km=to_km, apogee_km=to_km, raises=True, **pace
    )
    edelbaum = abs(speed_m_s(to_km) - speed_m_s(from_km))
    assert delta_v == pytest.approx(edelbaum, rel=0.002)
    assert days == pytest.approx(0.4 * 365.25 if "years" in pace else edelbaum / 2e-5 / 86400, rel=0.002)
    assert np.mean(apsides) == pytest.approx(to_km, abs=0.1)


def test_lowering_the_perigee_alone_keeps_the_apogee_and_costs_more_than_an_impulse():
    _, delta_v, _, apsides = spiralled(1000, 1e-6, perigee_km=500, thrust_m_s2=1e-3)
    assert apsides == pytest.approx([500, 1000], abs=5)
    assert 1.5 < delta_v / (speed_m_s(1000) / 4 * 500 / 7128) < 1.8


@pytest.mark.parametrize(("from_km", "to_km", "thrust_m_s2"), [(330, 250, -1.5e-4), (260, 320, 2.5e-4)])
def test_with_drag_the_time_is_that_of_cowells_method(from_km, to_km, thrust_m_s2):
    target = {"perigee_km": to_km, "apogee_km": to_km, "raises": True}
    case, _, days, _ = spiralled(from_km, 0.05, thrust_m_s2=abs(thrust_m_s2), **target)
    inputs = environment().member_inputs(0, START_MJD, START_MJD + 10, anchored=False)

    def rates(seconds, state):
        place, speed = state[:3], state[3:]
        radius, sine2 = np.linalg.norm(place), place[2] ** 2 / (place @ place)
        flattening = 1.5 * J2 * (GRAVITY_RADIUS_M / radius) ** 2 * (np.array([1, 1, 3]) - 5 * sine2)
        wind = speed - EARTH_ROTATION_RAD_S * np.array([-place[1], place[0], 0])
        (density,) = table_density_kg_m3(inputs, [START_MJD + seconds / 86400], place[None])
        drag = -0.5 * 0.05 * density * np.linalg.norm(wind) * wind
        thrust = thrust_m_s2 * speed / np.linalg.norm(speed)
        return [*speed, *(-MU_M3_S2 * place / radius**3 * (1 + flattening) + drag + thrust)]

    end = solve_ivp(rates, (0, 86400 * days), case.start.to_state(), "DOP853", rtol=1e-8, atol=1e-3).y[:, -1]
    assert MeanElements.from_state(START_MJD + days, end).altitude_km == pytest.approx(to_km, abs=1.5)
    # Drag has done a good part of the work, or undone it.
    assert abs(np.log(days * 86400 * thrust_m_s2 / (speed_m_s(from_km) - speed_m_s(to_km)))) > 0.1
