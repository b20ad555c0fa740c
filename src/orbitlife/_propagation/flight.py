"""What goes into a propagation, and what comes out."""

from dataclasses import dataclass

import numpy as np

from orbitlife._aerodynamics.drag_model import DragModel
from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, EARTH_ROTATION_RAD_S, MU_M3_S2, SECONDS_PER_DAY
from orbitlife._environment.atmosphere import Air

_AVERAGING_ORBITS = 10


@dataclass(frozen=True)
class State:
    """GCRF position and velocity, in m and m/s."""

    mjd: float
    state_m: Floats


@dataclass(frozen=True)
class Body:
    """`radiation_m2_kg` is C_R·A/m. With a drag model, β holds at `reference_cd` and follows C_D."""

    beta_m2_kg: float
    radiation_m2_kg: float = 0.0
    drag_model: DragModel | None = None
    reference_cd: float | None = None

    def __post_init__(self) -> None:
        if self.drag_model is not None and self.reference_cd is None:
            raise ValueError("a drag model needs the reference C_D at which β holds")

    def relative_cd(self, air: Air, state_m: Floats) -> Floats:
        """C_D over the reference at N states in the frame of date."""
        if self.drag_model is None or self.reference_cd is None:
            return np.ones(len(state_m))
        x, y, _, vx, vy, vz = state_m.T
        airspeed = np.sqrt(
            (vx + EARTH_ROTATION_RAD_S * y) ** 2 + (vy - EARTH_ROTATION_RAD_S * x) ** 2 + vz**2
        )
        return self.drag_model.coefficient(air, airspeed) / self.reference_cd


@dataclass(frozen=True)
class Trajectory:
    """The mean semi-major axis from the start to the end or the re-entry; linear between the times.

    `sma_loss_km` is the fall in the osculating semi-major axis, averaged over the ten orbits after the
    start and after the end. It is None if the object comes down before those are over.
    """

    mjd: Floats
    sma_m: Floats
    reentry_mjd: float | None
    sma_loss_km: float | None

    @property
    def altitude_km(self) -> Floats:
        """The mean semi-major axis less the equatorial radius."""
        return (self.sma_m - EARTH_RADIUS_M) / 1e3

    @property
    def reentry_days(self) -> float | None:
        return None if self.reentry_mjd is None else self.reentry_mjd - float(self.mjd[0])


def averaging_days(state_m: Floats) -> float:
    """Ten periods of the osculating orbit."""
    sma_m = 1 / (2 / np.linalg.norm(state_m[:3]) - state_m[3:] @ state_m[3:] / MU_M3_S2)
    return float(_AVERAGING_ORBITS * 2 * np.pi * np.sqrt(sma_m**3 / MU_M3_S2) / SECONDS_PER_DAY)
