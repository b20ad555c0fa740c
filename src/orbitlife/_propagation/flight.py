"""What goes into a propagation, and what comes out."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from orbitlife._aerodynamics.drag_model import DragModel
from orbitlife._arrays import Floats
from orbitlife._constants import EARTH_RADIUS_M, EARTH_ROTATION_RAD_S, MU_M3_S2, SECONDS_PER_DAY
from orbitlife._environment.atmosphere import Air
from orbitlife._errors import InputError

_AVERAGING_ORBITS = 10
_ROUNDING_DAYS = 1e-8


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
        if not np.isfinite(self.beta_m2_kg + self.radiation_m2_kg):
            raise ValueError("β and the radiation coefficient must be finite")
        if self.drag_model is not None and self.reference_cd is None:
            raise ValueError("a drag model needs the reference C_D at which β holds")

    def relative_cd(self, air: Air, state_m: Floats) -> Floats:
        """Return C_D over the reference at N states in the frame of date."""
        if self.drag_model is None or self.reference_cd is None:
            return np.ones(len(state_m))
        x, y, _, vx, vy, vz = state_m.T
        airspeed = np.sqrt(
            (vx + EARTH_ROTATION_RAD_S * y) ** 2 + (vy - EARTH_ROTATION_RAD_S * x) ** 2 + vz**2
        )
        return self.drag_model.coefficient(air, airspeed) / self.reference_cd


@dataclass(frozen=True)
class Trajectory:
    """The mean semi-major axis and perigee from the start to the end or the re-entry; linear between times.

    `sma_loss_km` is the fall in the osculating semi-major axis, averaged over the ten orbits after the
    start and after the end. It is None if the object comes down before those are over.
    """

    mjd: Floats
    sma_m: Floats
    reentry_mjd: float | None
    sma_loss_km: float | None
    perigee_km: Floats = field(default_factory=lambda: np.empty(0))
    path: Callable[[Floats], Floats] | None = field(default=None, repr=False, compare=False)

    def states_at(self, mjd: ArrayLike) -> Floats:
        """Return osculating GCRF positions and velocities (N, 6), in m and m/s, at N times of the flight.

        The averaged method's are its mean elements with J2's short-period terms. They are on the right orbit,
        but their place along it drifts from the true one.
        """
        times = np.atleast_1d(np.asarray(mjd, float))
        first, last = self.mjd[0], self.mjd[-1]
        if self.path is None or not np.all(
            (times >= first - _ROUNDING_DAYS) & (times <= last + _ROUNDING_DAYS)
        ):
            raise InputError("a state is known only between the flight's start and its end")
        return self.path(np.clip(times, first, last))

    @property
    def altitude_km(self) -> Floats:
        """The mean semi-major axis less the equatorial radius."""
        return (self.sma_m - EARTH_RADIUS_M) / 1e3

    @property
    def reentry_days(self) -> float | None:
        return None if self.reentry_mjd is None else self.reentry_mjd - float(self.mjd[0])


def averaging_days(state_m: Floats) -> float:
    """Return ten periods of the osculating orbit."""
    sma_m = 1 / (2 / np.linalg.norm(state_m[:3]) - state_m[3:] @ state_m[3:] / MU_M3_S2)
    return float(_AVERAGING_ORBITS * 2 * np.pi * np.sqrt(sma_m**3 / MU_M3_S2) / SECONDS_PER_DAY)
