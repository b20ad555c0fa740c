"""What is known of an object when its forecast starts."""

from dataclasses import dataclass, field, replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._propagation.mean_elements import MeanElements

# Relative spreads of β, where no history measures one.
GIVEN_BETA_SD = 0.1


@dataclass(frozen=True)
class Subject:
    """With no `start` or no β there is no forecast, and the status says why.

    `fitted` holds the first and last day of the drag that gave β, and the fit's memory in days.
    A fit sees only β times density, so a perigee 1 km higher needs `ln_beta_per_perigee_km` more of ln β.
    `radiation_m2_kg` is C_R·A/m where that was fitted. `age_days` is the age of the start's set.
    """

    status: str
    notes: tuple[str, ...] = ()
    start: MeanElements | None = None
    beta_m2_kg: float = np.nan
    beta_sd: float = np.nan
    beta_source: str = ""
    fitted: tuple[float, float, float] | None = None
    anchored: bool = False
    quality: float = np.nan
    outlier_mjd: Floats = field(default_factory=lambda: np.empty(0))
    powered_mjd: Floats = field(default_factory=lambda: np.empty((0, 2)))
    perigee_sd_km: float = 0.0
    ln_beta_per_perigee_km: float = 0.0
    radiation_m2_kg: float = np.nan
    age_days: float = np.nan


def given_beta_sd(asked: float | None) -> float:
    """The relative spread of a β that the user gave: the one asked for, else the default."""
    return GIVEN_BETA_SD if asked is None else asked


def noted(subject: Subject, note: str, status: str | None = None) -> Subject:
    return replace(subject, notes=(*subject.notes, note), status=status or subject.status)
