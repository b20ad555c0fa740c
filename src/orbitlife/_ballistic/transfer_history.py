"""An eccentric orbit's history, cleaned and fitted in turns, since each needs the other's result."""

from dataclasses import dataclass, replace

import numpy as np

from orbitlife._arrays import Flags, Floats
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.transfer_cleaning import jumps, outliers, summed
from orbitlife._ballistic.transfer_fit import (
    TYPICAL_BETA_M2_KG,
    DragFit,
    PerigeeFit,
    axis_noise_m,
    fit_drag,
    fit_perigee,
    likely_radiation_m2_kg,
)
from orbitlife._ballistic.transfer_links import TransferLinks, directions, link_misses, transfer_links
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._propagation.averaged.packing import orbit_columns, packed, unpacked, with_perigee
from orbitlife._propagation.averaged.tracks import fly_track
from orbitlife._propagation.density_table.lookup import Sky
from orbitlife._propagation.mean_elements import MeanElements

# β is fitted with a memory of this many remaining lifetimes, within bounds.
_MEMORY_PER_LIFETIME, _MEMORY_DAYS, _FIRST_MEMORY_DAYS = 1.0, (8.0, 2 * DAYS_PER_YEAR), 180.0
_ROUNDS, _LONG_GAP_DAYS = 3, 90.0
# Below this the trackers cannot keep up with the fall, and a sudden loss of height is no sign of a burn.
_PLUNGING_PERIGEE_KM = 180.0
# The start is the median of so many sets, each flown to the last one's epoch.
_SETS_IN_START = 7


@dataclass(frozen=True)
class TransferHistory:
    """`jump_mjd` has the two ends of each link across which the orbit changed for good."""

    start: MeanElements
    perigee: PerigeeFit
    drag: DragFit
    radiation_m2_kg: float
    memory_days: float
    outlier_mjd: Floats
    jump_mjd: Floats
    unexplained_rise_km: float


def fit_history(sky: Sky, elements: MeanElements, given_beta_m2_kg: float | None = None) -> TransferHistory:
    """Return what two or more sets of one object say. A given β is flown in place of the fitted one."""
    everything = packed(elements)
    beta, memory_days = TYPICAL_BETA_M2_KG, _FIRST_MEMORY_DAYS
    radiation, smooth_km = RADIATION_PER_BETA * beta, elements.perigee_km
    for _ in range(_ROUNDS):
        kept = ~outliers(link_misses(sky, everything, smooth_km, beta, radiation))
        if np.mean(kept) <= 0.5:
            kept[:] = True
        orbits, mjd = everything[kept], elements.mjd[kept]
        links = transfer_links(sky, orbits, smooth_km[kept], beta, radiation)
        listed_km = elements.perigee_km[kept]
        plunging = (np.maximum(listed_km[:-1], listed_km[1:]) < _PLUNGING_PERIGEE_KM) & (
            np.diff(elements.sma_m[kept]) < 0
        )
        jumped = links.arrived & jumps(links.misses) & ~plunging
        barred = jumped | ~links.arrived
        # Across a long gap a wrong guess at sunlight leads far astray, so gaps are a last resort.
        gaps = np.diff(mjd) > _LONG_GAP_DAYS
        gaps &= np.sum(~gaps) >= _SETS_IN_START
        perigee = fit_perigee(mjd, listed_km, links, (barred & ~plunging) | gaps, radiation)
        # β must fit the drag at the perigee that the forecast will start from, not at the one just flown.
        raised_km = (perigee.perigee_km - smooth_km[kept])[:-1]
        links = replace(links, drag_m=links.drag_m * np.exp(-links.drag_per_km * raised_km))
        drag = fit_drag(mjd, links, barred, perigee, memory_days)
        beta = drag.beta_m2_kg * np.exp(-drag.higher_km * drag.ln_beta_per_km)
        radiation = likely_radiation_m2_kg(perigee, drag.beta_m2_kg)
        smooth_km = np.interp(elements.mjd, mjd, perigee.perigee_km)
        start = _start(orbits, links, barred, perigee.perigee_km[-1])
        flight, _ = fly_track(sky, start, beta, radiation, mjd[-1] + _MEMORY_DAYS[1] / _MEMORY_PER_LIFETIME)
        memory_days = max(_MEMORY_PER_LIFETIME * (orbit_columns(flight).mjd[-1] - mjd[-1]), _MEMORY_DAYS[0])
    if given_beta_m2_kg is None:
        start = with_perigee(start, perigee.perigee_km[-1] + drag.higher_km)
    else:
        radiation = likely_radiation_m2_kg(perigee, given_beta_m2_kg)
    return TransferHistory(
        unpacked(start),
        perigee,
        drag,
        radiation,
        float(memory_days),
        elements.mjd[~kept],
        np.column_stack([mjd[:-1], mjd[1:]])[jumped],
        float(-np.sum(links.fall_m[~barred]) / 1e3),
    )


def _start(orbits: Floats, links: TransferLinks, barred: Flags, perigee_km: float) -> Floats:
    """Return the last orbit, less the error that it alone has."""
    since = max(len(orbits) - _SETS_IN_START, np.flatnonzero(barred).max(initial=-1) + 1)

    def own_error(misses: Floats) -> Floats:
        line = summed(misses[since:])
        return line[-1] - np.median(line, axis=0)

    start = orbits[-1].copy()
    orbit = orbit_columns(start)
    # A miss of the axis may be the air's doing, so no more than the noise is taken off.
    noise_m = axis_noise_m(links)
    orbit.sma_m[...] -= np.clip(1e3 * own_error(links.misses.sma_km), -3 * noise_m, 3 * noise_m)
    toward_perigee, normal = np.split(directions(orbits[-1:])[0] - own_error(links.misses.directions), 2)
    orbit.normal[:] = normal / np.linalg.norm(normal)
    orbit.e_vector[:] = toward_perigee - (toward_perigee @ orbit.normal) * orbit.normal
    # The last set's place along its orbit is kept, wherever the node has gone.
    anomaly_rad = unpacked(orbits[-1]).mean_anomaly_rad
    return packed(
        MeanElements(**vars(unpacked(with_perigee(start, perigee_km))) | {"mean_anomaly_rad": anomaly_rad})
    )
