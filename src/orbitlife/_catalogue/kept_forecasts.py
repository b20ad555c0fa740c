"""Which forecasts can stand: those that neither new sets nor their age can have moved much."""

import numpy as np
import pandas as pd

from orbitlife._arrays import Records
from orbitlife._catalogue.keeping import Keeping
from orbitlife._propagation.averaged.rates import rough_scale_height_m
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import to_mjd

# More than the noise of the sets of all but the lightest debris.
_BURN_M = 200.0
# The density model's usual error over some days, which new sets pass on to β in proportion to their span.
_DENSITY_ERROR = 0.2
# An eccentric orbit's life goes by its swing rather than by the scale height: the share that the steps use.
_SHARE_OF_SWING = 0.3


def last_sets(sets: Records, objects: pd.DataFrame, as_of_mjd: float) -> pd.DataFrame:
    """Return what each object's forecast rests on. `down_mjd` is a re-entry known at the as-of date."""
    ends = np.flatnonzero(np.diff(sets["norad_id"], append=-1))
    counts = np.diff(ends, prepend=-1)
    with np.errstate(all="ignore"):
        last = MeanElements.from_sets(sets[ends])
        heights_m = np.array([rough_scale_height_m(1e3 * km) for km in np.atleast_1d(last.perigee_km)])
    table = pd.DataFrame(
        {
            "sets": counts,
            "first_set_mjd": to_mjd(sets["epoch"][ends - counts + 1]),
            "last_set_mjd": last.mjd,
            "sma_m": last.sma_m,
            "scale_m": np.maximum(heights_m, _SHARE_OF_SWING * last.sma_m * last.eccentricity),
        },
        sets["norad_id"][ends],
    ).reindex(objects.index)
    known = np.floor(objects.decay_mjd) <= as_of_mjd
    return table.assign(down_mjd=objects.decay_mjd.where(known))


def still_good(
    earlier: pd.DataFrame, now: pd.DataFrame, keeping: Keeping, revised_mjd: pd.Series
) -> pd.Index:
    """Return the objects whose `earlier` forecast can stand, given their `last_sets` of `now`."""
    old = earlier.reindex(now.index)
    same_fate = (old.down_mjd == now.down_mjd) | (old.down_mjd.isna() & now.down_mjd.isna())
    sound = old.made_mjd.notna() & same_fate & ~(revised_mjd.reindex(now.index) > old.made_mjd)
    new_days, fall_m = now.last_set_mjd - old.last_set_mjd, old.sma_m - now.sma_m
    over = (new_days == 0) & old.status.isin(["reentered", "likely_down"])

    age_days, left_days = keeping.now_mjd - old.made_mjd, abs(old.median_mjd - keeping.now_mjd).fillna(np.inf)
    young = ~keeping.turn_has_come(now.index, old.made_mjd, keeping.days) & (
        age_days < keeping.tolerance * left_days
    )
    # The status changes when the interval's end passes.
    young &= ~old.late_mjd.between(old.made_mjd, keeping.now_mjd)
    powered = old.status == "manoeuvring"
    unmoved = (
        (new_days >= 0)
        & (_DENSITY_ERROR * new_days <= keeping.tolerance * (old.last_set_mjd - now.first_set_mjd))
        & (abs(fall_m) < keeping.tolerance * now.scale_m)
        & (powered | (fall_m > -_BURN_M))
    )
    return now.index[sound & (over | (young & unmoved))]
