"""β from a spacecraft's mass and size."""

import re
from dataclasses import dataclass

from orbitlife._checks import require_between, require_number, require_one_of
from orbitlife._errors import InputError, blaming
from orbitlife._forecast.inputs.units import METRES, quantity

# Sides in m, from the CubeSat Design Specification up to 12U, and from dispensers' envelopes above it.
_CUBESAT_SIDES_M = {
    1: (0.1, 0.1, 0.1135),
    1.5: (0.1, 0.1, 0.1702),
    2: (0.1, 0.1, 0.227),
    3: (0.1, 0.1, 0.3405),
    6: (0.1, 0.2263, 0.366),
    8: (0.1, 0.2263, 0.454),
    12: (0.2263, 0.2263, 0.366),
    16: (0.2263, 0.2263, 0.454),
    24: (0.2263, 0.3405, 0.454),
    27: (0.3405, 0.3405, 0.366),
}
_TALLEST_STACK = 6  # every other size below 6U is a single stack of units
_CUBESAT_UNIT_MASS_KG = 4 / 3  # the CubeSat standard long allowed 4 kg for a 3U
_CUBESAT = re.compile(r"(\d+(?:\.\d+)?|\.\d+) ?u", re.I | re.A)
_MOST_BETA_M2_KG = 100.0  # about that of a bare film of 20 g/m², face on
MASSES_KG = (1e-6, 1e7)  # from a fleck of paint to over twenty space stations
DEFAULT_CD = 2.2  # the customary value for a compact body
# The scale of Student's law for ln β about C_D · area / mass is 0.89 of its measured spread.
LN_BETA_SCALE_IF_AREA = 0.32  # rocket bodies with a listed area scatter by 0.36
LN_BETA_SCALE_IF_SHAPE = 0.2  # 1U CubeSats scatter by 0.22
ATTITUDES = ("tumbling", "max_drag", "min_drag")


@dataclass(frozen=True, kw_only=True)
class Spacecraft:
    """A body with a mean cross-section or a shape, and flat panels and a sail, each by one side's area."""

    mass_kg: float | None = None
    area_m2: float | None = None
    shape: str | None = None
    panels_m2: float = 0.0
    sail_m2: float = 0.0
    attitude: str = "tumbling"
    cd: float = DEFAULT_CD

    def __post_init__(self) -> None:
        if (self.area_m2 is None) == (self.shape is None):
            raise InputError("give an area or a shape with the mass, but not both", key="area_m2")
        with blaming("attitude"):
            require_one_of("the attitude", self.attitude, ATTITUDES)
        if self.area_m2 is not None:
            require_between("the area", self.area_m2, 1e-8, 1e6, "m²", key="area_m2")
        require_between("the panels' area", self.panels_m2, 0, 1e6, "m²", key="panels_m2")
        require_between("the sail's area", self.sail_m2, 0, 1e6, "m²", key="sail_m2")
        require_between("C_D", self.cd, 0.1, 20, key="cd")
        if self.shape is not None:
            with blaming("shape"):
                box_sides_m(str(self.shape))
        require_between("the mass", self.flying_mass_kg, *MASSES_KG, "kg", key="mass_kg")

    @property
    def cubesat_units(self) -> float | None:
        found = _CUBESAT.fullmatch((self.shape or "").strip())
        return float(found[1]) if found else None

    @property
    def flying_mass_kg(self) -> float:
        """The mass as given, or else a CubeSat's by its size."""
        if self.mass_kg is not None:
            return self.mass_kg
        if self.cubesat_units is None:
            size, key = ("area", "area_m2") if self.shape is None else ("box", "shape")
            raise InputError(f"give the mass with the {size}", key=key)
        return _CUBESAT_UNIT_MASS_KG * self.cubesat_units

    @property
    def mean_area_m2(self) -> float:
        """The cross-section that meets the air.

        A convex part that tumbles shows a quarter of its surface on average; no part shades another.
        """
        if self.shape is None:
            least = most = tumbling = self.area_m2 or 0.0
        else:
            x, y, z = sorted(box_sides_m(self.shape))
            least, most, tumbling = x * y, y * z, (x * y + y * z + z * x) / 2
        if self.attitude == "min_drag":
            return least
        if self.attitude == "max_drag":
            return max(most + self.panels_m2, self.sail_m2)
        return tumbling + (self.panels_m2 + self.sail_m2) / 2

    @property
    def ln_beta_scale(self) -> float:
        """Only a plain box has a known cross-section. Panels and sails leave it to the attitude."""
        plain = self.shape is not None and not self.panels_m2 and not self.sail_m2
        return LN_BETA_SCALE_IF_SHAPE if plain else LN_BETA_SCALE_IF_AREA

    @property
    def beta_m2_kg(self) -> float:
        return self.cd * self.mean_area_m2 / self.flying_mass_kg


def box_sides_m(shape: str) -> tuple[float, ...]:
    """Return the three sides of a CubeSat size such as 3U, or of a box such as 30x40x60cm."""
    if found := _CUBESAT.fullmatch(shape.strip()):
        units = float(found[1])
        if units in _CUBESAT_SIDES_M:
            return _CUBESAT_SIDES_M[units]
        if 0 < units < _TALLEST_STACK:
            width_m, depth_m, height_m = _CUBESAT_SIDES_M[1]
            return width_m, depth_m, units * height_m
    elif len(parts := re.split(r"[x×*]", shape.lower())) == 3:
        unit = re.sub(r"[\d., ]", "", parts[-1])
        if not unit:
            raise InputError(f"the box is {shape!r}; give its unit, as in 30x40x60cm or 0.3x0.4x0.6m")
        sides = [part if part.strip()[-1:].isalpha() else part + unit for part in parts]
        sides_m = tuple(quantity(side, METRES, "a side of the box") for side in sides)
        for side_m in sides_m:
            require_between("a side of the box", side_m, 1e-4, 1e3, "m")
        return sides_m
    sizes = ", ".join(f"{units:g}U" for units in _CUBESAT_SIDES_M)
    raise InputError(
        f"the shape is {shape[:40]!r}; expected one of {sizes}, any size below 6U, "
        "or a box such as 30x40x60cm"
    )


def checked_beta(beta_m2_kg: float) -> float:
    require_number("β", beta_m2_kg)
    if _MOST_BETA_M2_KG < beta_m2_kg < float("inf"):
        raise InputError(
            f"β is {beta_m2_kg:g}; expected at most {_MOST_BETA_M2_KG:g} m²/kg. "
            f"If that is m/(C_D·A) in kg/m², β is {1 / beta_m2_kg:.3g}; "
            f"if it comes from an area in cm², β is {beta_m2_kg / 1e4:.3g}"
        )
    require_between("β", beta_m2_kg, 1e-6, _MOST_BETA_M2_KG, "m²/kg")
    return float(beta_m2_kg)
