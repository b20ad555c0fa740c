"""When a daily run may keep what an earlier one found."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from orbitlife._arrays import Flags

# Fewer objects are forecast in less time than their jobs take to start.
_MANY_OBJECTS = 1000
# Half a turn of the Sun. Older forecasts would miss too much of what it has done since.
_DAYS_IF_MANY = 14.0
# Spreads ids evenly over a rota, even those of one launch or one shard.
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Keeping:
    """`now_mjd` is the time that a run's input has reached. Nothing is kept for more than `days` of it."""

    now_mjd: float
    days: float
    tolerance: float

    @classmethod
    def of_run(cls, summary: xr.Dataset, keep_days: float | None, keep_tolerance: float) -> "Keeping":
        """Return the keeping for the settings, and the input's `now_mjd` and number of `objects`."""
        if keep_days is None:
            keep_days = _DAYS_IF_MANY if summary.objects >= _MANY_OBJECTS else 0.0
        return cls(float(summary.now_mjd), keep_days, keep_tolerance)

    def follows(self, earlier_mjd: float) -> bool:
        """Return whether this run adds a few days to the earlier one. Any other change spares nothing."""
        return 0 < self.now_mjd - earlier_mjd < self.days

    def turn_has_come(self, norad_ids: ArrayLike, made_mjd: ArrayLike, rota_days: float) -> Flags:
        """Return whose turn has come since `made_mjd`. Each has one every `rota_days`, some on each day."""
        phase = np.asarray(norad_ids) * _GOLDEN % 1
        return np.floor(self.now_mjd / rota_days + phase) > np.floor(np.asarray(made_mjd) / rota_days + phase)
