"""Whether the members of an eccentric orbit part ways, and why."""

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, orbit_columns
from orbitlife._propagation.oblateness import secular_rates_rad_s
from orbitlife._time import format_date

_SUN_RAD_S = 2 * np.pi / (DAYS_PER_YEAR * SECONDS_PER_DAY)
_LEAST_MEMBERS = 20
# Two groups of at least a tenth each are apart if the members between them, a twentieth and at least six,
# span this many times their share of the 90 % interval. In a normal law they span 1.5 times at most.
_LEAST_GROUP = 0.1
_BRIDGE = 0.05
_LEAST_BRIDGE_MEMBERS = 6
_WIDE_BRIDGE = 4.5
# Without a resonance, more drag means a shorter life: the two ranks correlate by about −0.8.
_DISORDERED_CORRELATION = -0.45
# A scale height at 160 km: members that leave the resonance this far apart meet air e times as dense.
_PARTED_PERIGEES_KM = 15.0
# Lives that differ by less than this factor are not worth a note, however they are grouped.
_LEAST_SPREAD = 1.3
_ADVICE = "go by the probabilities, not the median"


def perigee_after_resonance_km(track: Floats) -> float:
    """Return the mean perigee from the solar resonance until the orbit is round; NaN if it meets none.

    In that resonance J2 turns the apsides in step with the Sun, which then pushes the perigee one way for
    years instead of months.
    """
    orbit = orbit_columns(track)
    eccentricity = orbit.eccentricity
    rows = np.flatnonzero(eccentricity > ECCENTRIC_ABOVE)
    cos_i = orbit.normal[rows, 2]
    node_rate, perigee_rate, _ = secular_rates_rad_s(orbit.sma_m[rows], eccentricity[rows], cos_i)
    ahead = node_rate + np.sign(cos_i) * perigee_rate > _SUN_RAD_S
    if ahead.all() or not ahead.any():
        return np.nan
    return float(np.mean(orbit_columns(track[rows[np.argmax(ahead != ahead[0]) :]]).perigee_km))


def split_note(
    start_mjd: float, reentry_mjd: Floats, beta_m2_kg: Floats, horizon_mjd: float, perigees_km: Floats
) -> str | None:
    """Return a note if the members fall into groups, or if a resonance has scattered them.

    `perigees_km` has each member's `perigee_after_resonance_km`.
    """
    down = np.isfinite(reentry_mjd)
    if len(down) < _LEAST_MEMBERS or down.mean() < _LEAST_GROUP:
        return None
    days, resonant = np.minimum(reentry_mjd, horizon_mjd) - start_mjd, np.isfinite(perigees_km).any()
    first, last = np.quantile(days, [0.05, 0.95])
    if last < _LEAST_SPREAD * first and down.mean() > 1 - _LEAST_GROUP:
        return None
    cause = (
        "a resonance of the apsides with the Sun"
        if resonant
        else "the pull of the Sun and the Moon, which dips the perigee only at times,"
    )

    bridge = max(_BRIDGE, _LEAST_BRIDGE_MEMBERS / len(days))
    shares = np.arange(_LEAST_GROUP, 1 - _LEAST_GROUP - bridge + 1e-9, 0.01)
    before, after = np.quantile(days, [shares, shares + bridge], method="nearest")
    # In logarithms, since lives are skewed.
    gap = int(np.argmax(after / before))
    if np.log(after[gap] / before[gap]) > _WIDE_BRIDGE * bridge * np.log(last / first):
        early, late = format_date(start_mjd + before[gap]), format_date(start_mjd + after[gap])
        return (
            f"{cause} splits the members: {100 * shares[gap]:.0f} % are down by {early}, and "
            f"{100 * (1 - shares[gap] - bridge):.0f} % stay until {late} or later; {_ADVICE}"
        )
    if resonant and (_parted(perigees_km) or _shuffled(days, beta_m2_kg)):
        return f"{cause} splits the members, so that a slight change of β can move the life far; {_ADVICE}"
    return None


def _parted(perigees_km: Floats) -> bool:
    if np.isfinite(perigees_km).mean() < _LEAST_GROUP:
        return False
    return bool(np.ptp(np.nanquantile(perigees_km, [0.05, 0.95])) > _PARTED_PERIGEES_KM)


def _shuffled(days: Floats, beta_m2_kg: Floats) -> bool:
    ranks = [np.argsort(np.argsort(values)) for values in (days, beta_m2_kg)]
    return bool(np.min(np.corrcoef(ranks)) > _DISORDERED_CORRELATION)
