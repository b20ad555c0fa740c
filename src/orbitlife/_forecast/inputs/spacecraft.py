"""β from a spacecraft's mass and size."""

from orbitlife._checks import require_between, require_one_of
from orbitlife._errors import InputError

# Side lengths in m. A convex body that tumbles shows a quarter of its surface on average.
_CUBESAT_SIDES_M = {
    "1U": (0.1, 0.1, 0.1135),
    "1.5U": (0.1, 0.1, 0.1702),
    "2U": (0.1, 0.1, 0.227),
    "3U": (0.1, 0.1, 0.3405),
    "6U": (0.1, 0.2263, 0.366),
    "12U": (0.2263, 0.2263, 0.366),
}
_CUBESAT_UNIT_MASS_KG = 4 / 3
DEFAULT_CD = 2.2


def ballistic_coefficient(
    *,
    mass_kg: float | None = None,
    area_m2: float | None = None,
    shape: str | None = None,
    cd: float = DEFAULT_CD,
) -> float:
    """β = C_D·A/m in m²/kg, from a mean cross-section or from a tumbling CubeSat's shape, such as "3U".

    A shape with no mass weighs 1.33 kg a unit.
    """
    if (area_m2 is None) == (shape is None):
        raise InputError("give an area or a shape with the mass, but not both")
    if shape is not None:
        require_one_of("the shape", shape.upper(), tuple(_CUBESAT_SIDES_M))
        x, y, z = _CUBESAT_SIDES_M[shape.upper()]
        area_m2 = (x * y + y * z + z * x) / 2
        mass_kg = _CUBESAT_UNIT_MASS_KG * float(shape[:-1]) if mass_kg is None else mass_kg
    if mass_kg is None or area_m2 is None:
        raise InputError("give the mass with the area")
    require_between("the mass", mass_kg, 1e-6, 1e7, "kg")
    require_between("the area", area_m2, 1e-8, 1e6, "m²")
    require_between("C_D", cd, 0.1, 20)
    return cd * area_m2 / mass_kg


def checked_beta(beta_m2_kg: float) -> float:
    require_between("β", beta_m2_kg, 1e-6, 100, "m²/kg")
    return float(beta_m2_kg)
