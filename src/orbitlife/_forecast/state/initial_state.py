"""What is known of an object when its forecast starts."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.case import Beta, Case
from orbitlife._propagation.mean_elements import MeanElements

RECENT_DAYS = 45.0  # most craft that keep station burn within this
LATELY_DAYS = 2 * DAYS_PER_YEAR  # an older change says little of today
# Of several findings the last in this order is the status, and the notes keep the others.
_PRECEDENCE = (
    *("ok", "shared_number", "beta_changed", "bstar_only", "high_drag", "thin_history"),
    *("no_decay", "no_beta", "manoeuvred", "manoeuvring"),
)


@dataclass(frozen=True)
class InitialState:
    """With no `start` or no β there is no forecast, and the status says why.

    `age_days` is the start's age at the as-of date, or today.
    """

    status: str
    notes: tuple[str, ...] = ()
    start: MeanElements | None = None
    beta: Beta = field(default_factory=Beta)
    outlier_mjd: Floats = field(default_factory=lambda: np.empty(0))
    powered_mjd: Floats = field(default_factory=lambda: np.empty((0, 2)))
    perigee_sd_km: float = 0.0
    age_days: float = np.nan

    @property
    def days_since_powered(self) -> float:
        """From the end of the last powered phase to the start; infinite if there was none."""
        if self.start is None or len(self.powered_mjd) == 0:
            return np.inf
        return float(self.start.mjd - self.powered_mjd.max())

    @property
    def case(self) -> Case | None:
        """Its free fall, if there is enough to fly."""
        if self.start is None or not np.isfinite(self.beta.m2_kg):
            return None
        return Case(self.start, self.beta, perigee_sd_km=self.perigee_sd_km)

    def with_beta(self, **changes: Any) -> "InitialState":
        return replace(self, beta=replace(self.beta, **changes))


def noted(state: InitialState, note: str | None, status: str = "ok") -> InitialState:
    """The state with one more note, and with `status` unless it has a graver one."""
    graver = max(status, state.status, key=lambda each: (*_PRECEDENCE, each).index(each))
    return replace(state, notes=(*state.notes, note) if note else state.notes, status=graver)
