"""Whether the members of an eccentric orbit part ways, and why."""

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR, SECONDS_PER_DAY
from orbitlife._propagation.averaged.outcomes import ECCENTRIC_ABOVE
from orbitlife._propagation.averaged.packing import unpacked
from orbitlife._propagation.oblateness import secular_rates_rad_s
from orbitlife._time import format_date

_SUN_RAD_S = 2 * np.pi / (DAYS_PER_YEAR * SECONDS_PER_DAY)
_LEAST_MEMBERS = 20
# Two groups of at least a tenth each are apart if the members between them, a twentieth and at least six,
# span this many times their share of the 90 % interval. In a normal law they span 1.5 times at most.
_LEAST_GROUP, _BRIDGE, _LEAST_BRIDGE_MEMBERS, _WIDE_BRIDGE = 0.1, 0.05, 6, 4.5
# Without a resonance, more drag means a shorter life: the two ranks correlate by about −0.8.
_DISORDERED_CORRELATION = -0.45
# Lives that differ by less than this factor are not worth a note, however they are grouped.
_LEAST_SPREAD = 1.3


def meets_solar_resonance(track: Floats) -> bool:
    """Return whether J2 turns the apsides in step with the Sun at some time, while the orbit is eccentric.

    The Sun then pushes the perigee one way for years instead of months.
    """
    orbit = unpacked(track)
    cos_i = np.cos(orbit.inclination_rad)
    node_rate, perigee_rate, _ = secular_rates_rad_s(orbit.sma_m, orbit.eccentricity, cos_i)
    lead = (node_rate + np.sign(cos_i) * perigee_rate - _SUN_RAD_S)[orbit.eccentricity > ECCENTRIC_ABOVE]
    return bool(len(lead) and lead.min() < 0 < lead.max())


def split_note(start_mjd: float, reentry_mjd: Floats, beta_m2_kg: Floats, resonant: bool) -> str | None:
    """Return a note if the members fall into groups, or if a resonance has shuffled their order."""
    if len(reentry_mjd) < _LEAST_MEMBERS or np.isfinite(reentry_mjd).mean() < _LEAST_GROUP:
        return None
    days = reentry_mjd - start_mjd
    bridge = max(_BRIDGE, _LEAST_BRIDGE_MEMBERS / len(days))
    shares = np.arange(_LEAST_GROUP, 1 - _LEAST_GROUP - bridge + 1e-9, 0.01)
    first, last, *before = np.quantile(days, [0.05, 0.95, *shares], method="nearest")
    if last < _LEAST_SPREAD * first:
        return None
    cause = (
        "a resonance of the apsides with the Sun"
        if resonant
        else "the pull of the Sun and the Moon, which dips the perigee only at times,"
    )
    advice = "go by the probabilities, not the median"
    # In logarithms, since lives are skewed. If members outlive the horizon, the last down ends the span.
    span = np.log(min(last, days[np.isfinite(days)].max()) / first)
    after = np.quantile(days, shares + bridge, method="nearest")
    known = np.isfinite(after)
    bridges = np.log(after[known] / np.array(before)[known])
    if len(bridges) and bridges.max() > _WIDE_BRIDGE * bridge * span and np.isfinite(last):
        gap = int(np.argmax(bridges))
        return (
            f"{cause} splits the members: {100 * shares[gap]:.0f} % are down by "
            f"{format_date(start_mjd + before[gap])}, and {100 * (1 - shares[gap] - bridge):.0f} % stay "
            f"until {format_date(start_mjd + after[gap])} or later; {advice}"
        )
    ranks = [np.argsort(np.argsort(values)) for values in (days, beta_m2_kg)]
    if resonant and np.min(np.corrcoef(ranks)) > _DISORDERED_CORRELATION:
        return (
            f"{cause} splits the members, so that a slight change of β can move the life by years; {advice}"
        )
    return None
