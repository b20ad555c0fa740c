"""The network fit of a daily run: the last weeks, joined to the calibration that there is."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orbitlife._arrays import Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._catalogue.keeping import Keeping
from orbitlife._propagation.density_table.axes import ln_plane_factor

_log = logging.getLogger(__name__)

# Before the earlier calibration's end: the intervals that are fitted again, and the knots that both fits
# know well enough to be levelled on. Later knots are replaced.
_WINDOW_DAYS, _OVERLAP_DAYS = 56.0, (42.0, 14.0)
# The whole fit is repeated after this many times the longest keeping, lest the joints' errors add up.
_WHOLE_FIT_TURNS = 2
# With more of the objects' pasts changed, the user has added history.
_MOST_REVISED_SHARE = 0.02


@dataclass(frozen=True)
class FitTimes:
    """The run's clock at the last fit, and at the last whole one."""

    last_mjd: float
    whole_mjd: float


def can_extend(earlier: Calibration, times: FitTimes, keeping: Keeping, revised_mjd: pd.Series) -> bool:
    return (
        keeping.follows(times.last_mjd)
        and keeping.now_mjd - times.whole_mjd < _WHOLE_FIT_TURNS * keeping.days
        and (revised_mjd > times.whole_mjd).sum() <= _MOST_REVISED_SHARE * len(revised_mjd)
        and earlier.end_mjd - earlier.correction.first_mjd > 2 * _WINDOW_DAYS
    )


def extended(
    earlier: Calibration, intervals: Records, fit: Callable[[Records], Calibration | None]
) -> Calibration | None:
    """Return `earlier` with its last weeks and the days since from a `fit`; None if the two do not meet.

    The scale, the terms of the orbit's plane and the objects' β stay those of the last whole fit.
    """
    old = earlier.correction
    recent = intervals[intervals["end_mjd"] > earlier.end_mjd - _WINDOW_DAYS]
    middle_mjd = (recent["start_mjd"] + recent["end_mjd"]) / 2
    recent["drag_m"] *= np.exp(ln_plane_factor(old.plane, middle_mjd, recent["plane"]))
    if (latest := fit(recent)) is None or latest.end_mjd < earlier.end_mjd:
        return None
    new, before_end_days = latest.correction, earlier.end_mjd - latest.correction.mjd
    overlap = np.flatnonzero((before_end_days <= _OVERLAP_DAYS[0]) & (before_end_days >= _OVERLAP_DAYS[1]))
    shared = overlap + round((new.first_mjd - old.first_mjd) / old.step_days)
    if len(overlap) == 0:
        return None
    _log.info("fitted %d of %d intervals", len(recent), len(intervals))
    shift = old.ln_factor[shared].mean(axis=0) - new.ln_factor[overlap].mean(axis=0)
    widening = earlier.correction_sd[shared].mean(axis=0) / latest.correction_sd[overlap].mean(axis=0)
    kept, added = slice(shared[-1]), slice(overlap[-1], None)
    return replace(
        earlier,
        correction=replace(old, ln_factor=np.vstack([old.ln_factor[kept], new.ln_factor[added] + shift])),
        correction_sd=np.vstack([earlier.correction_sd[kept], latest.correction_sd[added] * widening]),
    )
