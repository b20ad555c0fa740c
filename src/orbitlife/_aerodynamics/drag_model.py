"""Drag coefficients: of a flat panel and a sphere in one gas, and of a whole body in a mixture.

The formulas depart from the thesis's print, which has slips: see docs/method.md.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from orbitlife._arrays import Floats
from orbitlife._constants import ATOMIC_MASS_KG, BOLTZMANN_J_K
from orbitlife._environment.atmosphere import ATOMIC_OXYGEN, SPECIES_MASS_AMU, Air

WALL_TEMPERATURE_K = 300.0
_ROOT_PI = np.sqrt(np.pi)

Shape = Literal["sphere", "cube", "tumbling", "box_with_panels"]
Accommodation = Literal["constant", "langmuir", "hybrid"]

LANGMUIR_CONSTANT_M3_K = 7.5e-17


def panel_coefficients(
    flow_cosine: float, mass_kg: Floats, temperature_k: Floats, speed_m_s: Floats, accommodation: Floats
) -> tuple[Floats, Floats]:
    """Drag and lift of one side of a panel, on its own area. `flow_cosine` is 1 when it faces the flow."""
    ratio = _speed_ratio(mass_kg, temperature_k, speed_m_s)
    thermal = 1 / (2 * ratio**2)
    grazing = np.exp(-((flow_cosine * ratio) ** 2)) / ratio
    exposure = 1 + _erf(flow_cosine * ratio)
    wall = 4 * BOLTZMANN_J_K * WALL_TEMPERATURE_K / (mass_kg * speed_m_s**2)
    rebound = np.sqrt((1 + accommodation * (wall - 1)) / 2)
    recoil = rebound / 2 * (flow_cosine * _ROOT_PI * exposure + grazing)
    drag = grazing / _ROOT_PI + flow_cosine * ((1 + thermal) * exposure + recoil)
    lift = np.sqrt(1 - flow_cosine**2) * (thermal * exposure + recoil)
    return drag, lift


def sphere_coefficient(
    mass_kg: Floats,
    temperature_k: Floats,
    speed_m_s: Floats,
    accommodation: Floats,
    *,
    as_printed: bool = False,
) -> Floats:
    """The thesis's (4.18) `as_printed` divides its last term by the kinetic temperature, not the ambient."""
    ratio = _speed_ratio(mass_kg, temperature_k, speed_m_s)
    incoming_k = mass_kg * speed_m_s**2 / (3 * BOLTZMANN_J_K)
    outgoing_k = (1 - accommodation) * incoming_k + accommodation * WALL_TEMPERATURE_K
    return (
        (2 * ratio**2 + 1) / (_ROOT_PI * ratio**3) * np.exp(-(ratio**2))
        + (4 * ratio**4 + 4 * ratio**2 - 1) / (2 * ratio**4) * _erf(ratio)
        + 2 * _ROOT_PI / (3 * ratio) * np.sqrt(outgoing_k / (incoming_k if as_printed else temperature_k))
    )


def _speed_ratio(mass_kg: Floats, temperature_k: Floats, speed_m_s: Floats) -> Floats:
    return speed_m_s / np.sqrt(2 * BOLTZMANN_J_K * temperature_k / mass_kg)


def _erf(x: ArrayLike) -> Floats:
    from scipy.special import erf  # Late: runs with a constant C_D never need scipy.

    return erf(x)


@dataclass(frozen=True)
class DragModel:
    """A shape and how its surface takes up the gas's energy.

    - `cube` flies face first, and its coefficient refers to that face.
    - `tumbling` is any convex body turning at random; the reference is its mean cross-section.
    - `box_with_panels` flies face first, `box_length` faces long, with two-sided panels of `panel_area`
      faces that follow the Sun and so meet the flow from all sides. Nothing shadows anything.

    `hybrid` follows Langmuir's isotherm in high orbits and never exceeds `alpha`, which fits low ones better.
    """

    shape: Shape
    accommodation: Accommodation
    alpha: float = 0.8
    box_length: float = 3.0
    panel_area: float = 6.0
    sphere_as_printed: bool = False

    def coefficient(self, air: Air, speed_m_s: Floats | float) -> Floats:
        """C_D at each point, with species weighted by mass density. The speed is relative to the air."""
        gas = (
            SPECIES_MASS_AMU * ATOMIC_MASS_KG,
            air.temperature_k[:, None],
            np.reshape(speed_m_s, (-1, 1)),
            self.accommodation_coefficient(air)[:, None],
        )
        if self.shape == "sphere":
            by_species = sphere_coefficient(*gas, as_printed=self.sphere_as_printed)
        else:
            by_species = np.sum(
                [area * panel_coefficients(cosine, *gas)[0] for area, cosine in self._panels()], 0
            )
        return np.average(by_species, axis=1, weights=air.number_density_m3 * SPECIES_MASS_AMU)

    def accommodation_coefficient(self, air: Air) -> Floats:
        if self.accommodation == "constant":
            return np.full_like(air.temperature_k, self.alpha)
        adsorption = LANGMUIR_CONSTANT_M3_K * air.number_density_m3[:, ATOMIC_OXYGEN] * air.temperature_k
        langmuir = adsorption / (1 + adsorption)
        return np.minimum(langmuir, self.alpha) if self.accommodation == "hybrid" else langmuir

    def _panels(self) -> list[tuple[float, float]]:
        """Each panel's area over the reference area, and its cosine to the flow."""
        if self.shape == "cube":
            return [(1.0, 1.0), (4.0, 0.0)]
        if self.shape == "tumbling":
            return _facing_all_ways(4.0)
        panels = [(1.0, 1.0), (4 * self.box_length, 0.0), *_facing_all_ways(2 * self.panel_area)]
        reference = 1 + self.panel_area / 2
        return [(area / reference, cosine) for area, cosine in panels]


def _facing_all_ways(surface: float) -> list[tuple[float, float]]:
    # The panel law bends sharply at grazing flow, so each side of it gets its own Gauss rule.
    nodes, weights = np.polynomial.legendre.leggauss(6)
    return [
        (surface * weight / 4, side * (node + 1) / 2)
        for side in (1, -1)
        for node, weight in zip(nodes, weights, strict=True)
    ]
