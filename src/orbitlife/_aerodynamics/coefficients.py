"""Sentman's flat panel and the sphere, for one species of gas.

The formulas depart from the thesis's print, which has slips: see docs/method.md.
"""

import numpy as np
from numpy.typing import ArrayLike

from orbitlife._arrays import Floats
from orbitlife._constants import BOLTZMANN_J_K

WALL_TEMPERATURE_K = 300.0
_ROOT_PI = np.sqrt(np.pi)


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
    mass_kg: Floats, temperature_k: Floats, speed_m_s: Floats, accommodation: Floats
) -> Floats:
    ratio = _speed_ratio(mass_kg, temperature_k, speed_m_s)
    incoming_k = mass_kg * speed_m_s**2 / (3 * BOLTZMANN_J_K)
    outgoing_k = (1 - accommodation) * incoming_k + accommodation * WALL_TEMPERATURE_K
    return (
        (2 * ratio**2 + 1) / (_ROOT_PI * ratio**3) * np.exp(-(ratio**2))
        + (4 * ratio**4 + 4 * ratio**2 - 1) / (2 * ratio**4) * _erf(ratio)
        + 2 * _ROOT_PI / (3 * ratio) * np.sqrt(outgoing_k / temperature_k)
    )


def _speed_ratio(mass_kg: Floats, temperature_k: Floats, speed_m_s: Floats) -> Floats:
    return speed_m_s / np.sqrt(2 * BOLTZMANN_J_K * temperature_k / mass_kg)


def _erf(x: ArrayLike) -> Floats:
    from scipy.special import erf  # Late: runs with a constant C_D never need scipy.

    return erf(x)
