"""Both methods against Orekit's results, and against each other."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from histories import atmosphere
from reference.transfer_orbits import swept_orbit

from orbitlife._aerodynamics.drag_model import DragModel
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.flight import Body, State
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.propagate import propagate, rough_elements
from orbitlife._time import parse_time

CASES = json.loads((Path(__file__).parents[1] / "reference/propagation.json").read_text())
TRANSFER_CASES = json.loads((Path(__file__).parents[1] / "reference/transfer.json").read_text())


def as_recorded():
    """Orekit keeps the flares in the flux."""
    return Atmosphere(replace(atmosphere().weather, keep_flares=True))


@pytest.mark.parametrize(("method", "km", "share"), [("cowell", 0.3, 0.01), ("averaged", 1.5, 0.03)])
@pytest.mark.parametrize("case", TRANSFER_CASES, ids=lambda case: case["name"])
def test_orekits_transfer_and_molniya_cases(case, method, km, share):
    start = State(parse_time(case["epoch"]), np.array(case["state_m"]))
    body, end_mjd = Body(case["beta_m2_kg"], case["radiation_m2_kg"]), start.mjd + case["days"]
    end_m = propagate(start, body, as_recorded(), case["days"], method).states_at(end_mjd)[0]
    first, ours, orekits = map(
        rough_elements, (start, State(end_mjd, end_m), State(end_mjd, np.array(case["end_state_m"])))
    )
    assert ours.perigee_km == pytest.approx(orekits.perigee_km, abs=km)
    assert first.sma_m - ours.sma_m == pytest.approx(first.sma_m - orekits.sma_m, rel=share)
    assert ours.inclination_rad == pytest.approx(orekits.inclination_rad, abs=2e-4)


@pytest.mark.parametrize(("family", "days"), [("transfer", 730), ("Molniya", 1826), ("high", 365)])
def test_the_averaged_perigee_follows_cowells(family, days):
    """benchmarks/transfer_sweep.py has the whole sweep."""
    averaged, cowell = (
        propagate(*swept_orbit(family, 0), atmosphere(), days, method) for method in ("averaged", "cowell")
    )
    assert np.ptp(cowell.perigee_km) > 80
    ours_km = np.interp(cowell.mjd, averaged.mjd, averaged.perigee_km)
    assert ours_km == pytest.approx(cowell.perigee_km, abs=15 if family == "high" else 1.5)


@pytest.mark.parametrize("family", ["low transfer", "Molniya"])
def test_an_eccentric_orbits_life_follows_cowells(family):
    averaged, cowell = (
        propagate(*swept_orbit(family, 1), atmosphere(), 1000, method, None, 80.0).reentry_days
        for method in ("averaged", "cowell")
    )
    assert averaged == pytest.approx(cowell, rel=0.02)


@pytest.mark.parametrize(("method", "tolerance"), [("cowell", 0.01), ("averaged", 0.02)])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_orekits_cases(case, method, tolerance):
    start = State(parse_time(case["epoch"]), np.array(case["state_m"]))
    flown = propagate(
        start, Body(case["beta_m2_kg"], case["radiation_m2_kg"]), as_recorded(), case["days"], method
    )
    key = "reentry_days" if "reentry_days" in case else "sma_loss_km"
    assert getattr(flown, key) == pytest.approx(case[key], rel=tolerance)


def swept(seed):
    """Eccentricities and inclinations in turn; the rest, the solar phase too, at random."""
    random = np.random.default_rng(seed)
    eccentricity = [0, 0.003, 0.02, 0.08, 0.2][seed % 5]
    perigee_km = random.uniform(*[(280, 380), (280, 380), (220, 280), (170, 220), (145, 175)][seed % 5])
    inclination = np.radians([0, 28.5, 63.43, 90, 98, 116.57, 180][seed % 7])
    sma_m = (EARTH_RADIUS_M + perigee_km * 1e3) / (1 - eccentricity)
    start = MeanElements(
        random.uniform(45000, 58000), sma_m, eccentricity, inclination, *random.uniform(0, 6.28, 3)
    )
    return start, Body(beta := random.uniform(0.03, 0.08), beta / 2)


def both_lifetimes(start, body, correction=None):
    return [
        propagate(start, body, atmosphere(), 3000, method, correction).reentry_days
        for method in ("averaged", "cowell")
    ]


@pytest.mark.parametrize("seed", range(14))
def test_averaged_follows_cowell(seed):
    averaged, cowell = both_lifetimes(*swept(seed))
    assert averaged == pytest.approx(cowell, rel=0.02)


@pytest.mark.parametrize(("year", "altitude_km", "inclination_deg"), [(1996, 490, 98), (2008, 440, 28.5)])
def test_averaged_follows_cowell_for_years(year, altitude_km, inclination_deg):
    start = MeanElements(
        parse_time(f"{year}-01-01"), EARTH_RADIUS_M + altitude_km * 1e3, 0.002, np.radians(inclination_deg)
    )
    averaged, cowell = both_lifetimes(start, Body(0.03, 0.015))
    assert cowell > 2 * 365
    assert averaged == pytest.approx(cowell, rel=0.02)


def test_both_methods_vary_the_drag_coefficient_alike():
    start, body = swept(1)
    averaged, cowell = both_lifetimes(
        start, replace(body, drag_model=DragModel("cube", "langmuir"), reference_cd=3.4)
    )
    assert averaged == pytest.approx(cowell, rel=0.02)
    # In low orbit a cube's C_D is near 2.5, well below the reference.
    assert averaged > 1.15 * propagate(start, body, atmosphere(), 3000, "averaged").reentry_days


def test_a_uniform_correction_acts_like_beta():
    start, body = swept(0)
    denser = DensityCorrection(0.0, 1.0, np.array([100.0, 900.0]), np.full((2, 2), np.log(1.5)))
    heavier = replace(body, beta_m2_kg=1.5 * body.beta_m2_kg)
    assert both_lifetimes(start, body, denser) == pytest.approx(both_lifetimes(start, heavier), rel=1e-3)
