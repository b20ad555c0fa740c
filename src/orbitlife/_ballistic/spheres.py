"""The spheres of known β: the scale that they set, and their check against one another."""

from collections.abc import Mapping

import numpy as np

from orbitlife._arrays import Records

# `ratio` is the listed β over the one that the decay shows, on the scale of the spheres that agree.
SPHERE_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("listed_beta_m2_kg", "f8"),
        ("ratio", "f8"),
        ("ratio_sd", "f8"),
        ("verdict", "U10"),
    ]
)

_LEAST_DISAGREEMENT = np.log(1.2)
MOST_USABLE_SD = 0.15
# A density model is never this far off, so it settles a dispute between one or two spheres.
_MOST_SCALE = np.log(2.5)
_SD_OF_A_LISTED_BETA = 0.05  # Relative, until three spheres show their own scatter.
_LEAST_SD = 0.005  # A few spheres can agree by chance.


def check_spheres(
    listed: Mapping[int, float], fitted: Mapping[int, tuple[float, float]], set_aside: bool = True
) -> tuple[Records, float]:
    """Return a row for each sphere, and ln(true density / model density) by those in use, or NaN.

    `fitted` has each ln β and its own error, on the model's scale. A row's verdict is `used`, `disagrees`,
    `too_noisy` or `no_data`.
    """
    rows = np.zeros(len(listed), SPHERE_DTYPE)
    rows["norad_id"] = sorted(listed)
    rows["listed_beta_m2_kg"] = [listed[norad_id] for norad_id in sorted(listed)]
    ln_beta, sd = np.reshape(
        [fitted.get(norad_id, (np.nan, np.nan)) for norad_id in sorted(listed)], (-1, 2)
    ).T
    offset = ln_beta - np.log(rows["listed_beta_m2_kg"])
    measured = sd < MOST_USABLE_SD
    voters = measured & (np.abs(offset) < _MOST_SCALE)
    consensus = 0.0
    if voters.any():
        # Of two middle values, the one nearer the model, so that the consensus is always some sphere's.
        middle = [np.quantile(offset[voters], 0.5, method=side) for side in ("lower", "higher")]
        consensus = min(middle, key=abs)
    allowed = np.maximum(_LEAST_DISAGREEMENT, 3 * sd) if voters.any() else np.maximum(_MOST_SCALE, 3 * sd)
    disagrees = np.abs(offset - consensus) > (allowed if set_aside else np.inf)
    used = measured & ~disagrees
    rows["verdict"] = np.select(
        [used, disagrees, np.isfinite(sd)], ["used", "disagrees", "too_noisy"], "no_data"
    )
    ln_scale = np.nan
    if used.any():
        ln_scale = float(np.average(offset[used], weights=1 / (sd[used] ** 2 + _SD_OF_A_LISTED_BETA**2)))
    rows["ratio"], rows["ratio_sd"] = np.exp(np.nan_to_num(ln_scale) - offset), sd
    return rows, ln_scale


def listed_beta_sd(rows: Records) -> float:
    """How far to trust a listed β: the scatter among the spheres in use, when there are enough to show it."""
    misses = np.log(rows["ratio"][rows["verdict"] == "used"])
    return max(float(np.std(misses, ddof=1)), _LEAST_SD) if len(misses) >= 3 else _SD_OF_A_LISTED_BETA
