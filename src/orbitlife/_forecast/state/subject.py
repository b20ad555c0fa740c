"""What is known of an object when its forecast starts."""

from dataclasses import dataclass, field, replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._propagation.mean_elements import MeanElements

# Of ln β about 2.2 · area / mass, as the scale of a Student law: rocket bodies scatter by 0.36 and
# 1U CubeSats by 0.22 (docs/validation.md).
GIVEN_BETA_SD = 0.25
# Most craft that keep station burn within the first. A change older than the second says little of today.
RECENT_DAYS, LATELY_DAYS = 45.0, 2 * DAYS_PER_YEAR
# Of several findings the last in this order is the status, and the notes keep the others.
_PRECEDENCE = (
    *("ok", "shared_number", "beta_changed", "bstar_only", "high_drag", "thin_history"),
    *("no_decay", "no_beta", "manoeuvred", "manoeuvring"),
)


@dataclass(frozen=True)
class Subject:
    """With no `start` or no β there is no forecast, and the status says why.

    An `uncalibrated` β was fitted without the calibration, and is flown without it.
    `fitted` holds the first and last day of the drag that gave β, and the fit's memory in days.
    A fit sees only β times density, so a perigee 1 km higher needs `ln_beta_per_perigee_km` more of ln β.
    `radiation_m2_kg` is C_R·A/m where that was fitted.
    `age_days` is the start's age at the as-of date, or today.
    """

    status: str
    notes: tuple[str, ...] = ()
    start: MeanElements | None = None
    beta_m2_kg: float = np.nan
    beta_sd: float = np.nan
    beta_source: str = ""
    fitted: tuple[float, float, float] | None = None
    anchored: bool = False
    uncalibrated: bool = False
    quality: float = np.nan
    outlier_mjd: Floats = field(default_factory=lambda: np.empty(0))
    powered_mjd: Floats = field(default_factory=lambda: np.empty((0, 2)))
    perigee_sd_km: float = 0.0
    ln_beta_per_perigee_km: float = 0.0
    radiation_m2_kg: float = np.nan
    age_days: float = np.nan

    @property
    def days_since_powered(self) -> float:
        """From the end of the last powered phase to the start; infinite if there was none."""
        if self.start is None or len(self.powered_mjd) == 0:
            return np.inf
        return float(self.start.mjd - self.powered_mjd.max())


def given_beta_sd(asked: float | None) -> float:
    """The relative spread of a β that the user gave: the one asked for, else the default."""
    return GIVEN_BETA_SD if asked is None else asked


def noted(subject: Subject, note: str | None, status: str = "ok") -> Subject:
    """The subject with one more note, and with `status` unless it has a graver one."""
    graver = max(status, subject.status, key=lambda each: (*_PRECEDENCE, each).index(each))
    return replace(subject, notes=(*subject.notes, note) if note else subject.notes, status=graver)
