import numpy as np
import pytest

from orbitlife._aerodynamics.drag_model import DragModel, panel_coefficients, sphere_coefficient
from orbitlife._constants import ATOMIC_MASS_KG
from orbitlife._environment.atmosphere import ATOMIC_OXYGEN, Air
from orbitlife._study.adjustment import drag_model_of

HELIUM = 3


def air(oxygen_m3=1e14, helium_m3=0.0):
    species = np.zeros((1, 8))
    species[0, [ATOMIC_OXYGEN, HELIUM]] = oxygen_m3, helium_m3
    return Air(np.array([400.0]), np.array([1e-12]), np.array([1000.0]), species)


def coefficient(shape, alpha=0.8, gas=None, **options):
    return DragModel(shape, "constant", alpha, **options).coefficient(gas or air(), 7600.0)[0]


@pytest.mark.parametrize(
    ("alpha", "facing", "side", "cube", "sphere"),
    [(1.0, 2.1482, 0.0757, 2.4509, 2.1226), (0.8, 2.5905, 0.0757, 2.8932, 2.4742)],
)
def test_atomic_oxygen_matches_the_reference_table(alpha, facing, side, cube, sphere):
    gas = (15.9994 * ATOMIC_MASS_KG, 1000.0, 7600.0, alpha)
    assert panel_coefficients(1.0, *gas)[0] == pytest.approx(facing, abs=1e-4)
    assert panel_coefficients(0.0, *gas)[0] == pytest.approx(side, abs=1e-4)
    assert coefficient("cube", alpha) == pytest.approx(cube, abs=1e-4)
    assert coefficient("sphere", alpha) == pytest.approx(sphere, abs=1e-4)


def test_a_facing_panel_has_no_lift_and_a_slanted_one_has_some():
    gas = (16 * ATOMIC_MASS_KG, 1000.0, 7600.0, 0.8)
    assert panel_coefficients(1.0, *gas)[1] == 0
    assert 0.1 < panel_coefficients(np.sqrt(0.5), *gas)[1] < 0.5


def test_the_panel_law_over_all_directions_is_the_sphere():
    assert coefficient("tumbling", 1.0) == pytest.approx(coefficient("sphere", 1.0), rel=1e-3)


def test_a_box_goes_from_a_cube_to_a_tumbler_as_its_panels_grow():
    assert coefficient("box_with_panels", box_length=1, panel_area=0) == pytest.approx(coefficient("cube"))
    assert coefficient("box_with_panels", panel_area=1e9) == pytest.approx(coefficient("tumbling"))


def test_species_count_by_mass():
    equal_masses = air(1e13, 1e13 * 15.9994 / 4.0026)
    halfway = (coefficient("cube") + coefficient("cube", gas=air(0, 1e13))) / 2
    assert coefficient("cube", gas=equal_masses) == pytest.approx(halfway)


@pytest.mark.parametrize(
    ("accommodation", "adsorption", "expected"),
    [("langmuir", 1, 0.5), ("langmuir", 99, 0.99), ("hybrid", 1, 0.5), ("hybrid", 99, 0.8)],
)
def test_accommodation(accommodation, adsorption, expected):
    gas = air(adsorption / 7.5e-17 / 1000)
    assert DragModel("cube", accommodation).accommodation_coefficient(gas) == pytest.approx(expected)


@pytest.mark.parametrize("accommodation", [0.0, 0.5, 1.0])
def test_the_printed_law_keeps_a_sphere_in_the_range_of_the_thesiss_figure(accommodation):
    # Its Figure 5.14 has 2.0 to 2.3, whatever the height.
    oxygen = np.array([16 * 1.66054e-27]), np.array([1000.0]), np.array([7600.0]), np.array([accommodation])
    printed = sphere_coefficient(*oxygen, as_printed=True)
    assert 2.0 < printed < 2.3 and printed < sphere_coefficient(*oxygen)


def test_only_the_thesiss_scenario_keeps_a_bare_sphere_in_that_range():
    thesis, physical = (
        drag_model_of(scenario, "sphere", 0.8).coefficient(air(oxygen_m3=1e11), 7500.0)[0]
        for scenario in ("langmuir_thesis", "langmuir")
    )
    assert 2.0 < thesis < 2.3 and physical > 2.7
