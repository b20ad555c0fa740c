"""The adjustment for C_D: β follows the drag coefficient from each match to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from orbitlife._aerodynamics.drag_model import Accommodation, DragModel
from orbitlife._arrays import Floats
from orbitlife._config.object_tables import SPHERE_CD
from orbitlife._constants import EARTH_ROTATION_RAD_S, GOLDEN_SHARE
from orbitlife._environment.atmosphere import Air, Atmosphere, DensityModel
from orbitlife._propagation.sgp4_orbit import sgp4_states
from orbitlife._study.history import History
from orbitlife._study.pairs import LONGEST_GAP_DAYS, drag_power
from orbitlife._study.waves import Estimate, Link, links_by_child

ACCOMMODATION: dict[str, Accommodation] = {
    "langmuir": "langmuir",
    "langmuir_thesis": "langmuir",
    "constant_alpha": "constant",
    "hybrid": "hybrid",
}
CUBE_CD = 2.8
_SAMPLES = 300


def drag_model_of(scenario: str, shape: str, alpha: float) -> DragModel:
    return DragModel(shape, ACCOMMODATION[scenario], alpha, sphere_as_printed=scenario == "langmuir_thesis")  # type: ignore[arg-type]


@dataclass(frozen=True)
class Adjusted:
    """β holds where the drag coefficient is `cd`, which is at `altitude_km` for a child."""

    group: str
    norad_id: int
    scenario: str
    beta_m2_kg: float
    cd: float
    altitude_km: float


class DragCoefficients:
    """Objects' C_D averaged along their orbits, weighted by the drag, since that is the mean that B feels."""

    def __init__(
        self, histories: Mapping[int, History], shapes: Mapping[int, str], alpha: float, model: DensityModel
    ) -> None:
        self._histories, self._shapes, self._alpha, self._model = histories, shapes, alpha, model
        self.mean = cache(self._mean)
        self._flow = cache(self._sampled_flow)

    def _mean(self, norad_id: int, scenario: str, start_mjd: float, end_mjd: float) -> float:
        air, speed_m_s, power = self._flow(norad_id, start_mjd, end_mjd)
        drag_model = drag_model_of(scenario, self._shapes[norad_id], self._alpha)
        return float(np.average(drag_model.coefficient(air, speed_m_s), weights=power))

    def _sampled_flow(self, norad_id: int, start_mjd: float, end_mjd: float) -> tuple[Air, Floats, Floats]:
        history = self._histories[norad_id]
        # Uneven steps, which cannot fall in step with the orbit.
        steps = np.arange(_SAMPLES)
        mjd = start_mjd + (steps + steps**2 * GOLDEN_SHARE % 1) / _SAMPLES * (end_mjd - start_mjd)
        states_m = sgp4_states(history.sets, mjd, LONGEST_GAP_DAYS / 2)
        known = np.isfinite(states_m[:, 0])
        states_m = states_m[known]
        air = Atmosphere(history.weather, self._model).sample(mjd[known], states_m[:, :3])
        wind_m_s = np.cross([0, 0, EARTH_ROTATION_RAD_S], states_m[:, :3])
        return air, np.linalg.norm(states_m[:, 3:] - wind_m_s, axis=1), drag_power(states_m, air)


def adjust(
    estimates: Sequence[Estimate],
    links: Sequence[Link],
    scenario: str,
    coefficients: DragCoefficients,
    window_days: float,
) -> list[Adjusted]:
    """Return each β adjusted for C_D: the chains of parents hand on A/m where the waves handed on β."""
    links_of = links_by_child(links)
    area_m2_kg: dict[tuple[str, int], float] = {}
    adjusted = []
    for estimate in sorted(estimates, key=lambda estimate: estimate.wave):
        key = estimate.group, estimate.norad_id
        if estimate.wave == 0:
            cd, altitude_km = _wave_zero_cd(estimate, scenario, coefficients), np.nan
            area_m2_kg[key] = estimate.beta_m2_kg / cd
        else:
            cd = altitude_km = area_m2_kg[key] = 0.0
            for link in links_of[key]:
                window = link.centre_mjd - window_days / 2, link.centre_mjd + window_days / 2
                parent_beta = area_m2_kg[link.group, link.parent_id] * coefficients.mean(
                    link.parent_id, scenario, *window
                )
                child_cd = coefficients.mean(link.child_id, scenario, *window)
                area_m2_kg[key] += (
                    link.weight * parent_beta * link.child_b_m2_kg / link.parent_b_m2_kg / child_cd
                )
                cd += link.weight * child_cd
                altitude_km += link.weight * link.altitude_km
        adjusted.append(Adjusted(*key, scenario, area_m2_kg[key] * cd, cd, altitude_km))
    return adjusted


def _wave_zero_cd(estimate: Estimate, scenario: str, coefficients: DragCoefficients) -> float:
    if estimate.source == "fit":
        return coefficients.mean(estimate.norad_id, scenario, estimate.fit_start_mjd, estimate.fit_end_mjd)
    return SPHERE_CD if estimate.source == "sphere" else CUBE_CD
