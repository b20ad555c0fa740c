"""The drag integral from each element set to the next.

A link depends on its two sets and the weather between them alone, so it never has to be computed twice.
"""

import numpy as np

from orbitlife._arrays import Flags, Records
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.density_table.axes import plane_terms_at
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._propagation.mean_elements import MeanElements, within_limits

# `drag_m` and `sunlight_m` are the falls for β = 1 m²/kg and for C_R·A/m = 1 m²/kg.
# `plane` is the mean of the terms that say how the orbit lay toward the Sun.
LINK_DTYPE = np.dtype(
    [
        ("norad_id", "i8"),
        ("start_mjd", "f8"),
        ("end_mjd", "f8"),
        ("start_sma_m", "f8"),
        ("end_sma_m", "f8"),
        ("drag_m", "f8"),
        ("sunlight_m", "f8"),
        ("altitude_km", "f8"),
        ("plane", "f4", (5,)),
    ]
)

# C_R / C_D of a typical object: about 1.3 over 2.3.
RADIATION_PER_BETA = 0.55


def linkable(sets: Records, first_mjd: float, end_mjd: float) -> Flags:
    """The sets that lie between two times, on orbits that the averaged propagator takes."""
    with np.errstate(all="ignore"):
        elements = MeanElements.from_sets(sets)
        return within_limits(elements) & (elements.mjd >= first_mjd) & (elements.mjd <= end_mjd)


def link_sets(sets: Records, inputs: DensityInputs) -> Records:
    """Links between neighbours among `linkable` sets, which are sorted by id and epoch."""
    elements = MeanElements.from_sets(sets)
    first = np.flatnonzero((np.diff(sets["norad_id"]) == 0) & (np.diff(elements.mjd) > 0))
    starts, ends = elements[first], elements[first + 1]
    integrals = tracks.drag_integrals(inputs, starts, ends)
    columns = [sets["norad_id"][first], starts.mjd, ends.mjd, starts.sma_m, ends.sma_m]
    columns += [integrals.drag_m, integrals.sunlight_m, integrals.altitude_km]
    coasted = (
        starts.coasted(starts.mjd + share * (ends.mjd - starts.mjd)) for share in (1 / 6, 1 / 2, 5 / 6)
    )
    columns.append(sum(plane_terms_at(each.mjd, each.inclination_rad, each.raan_rad) for each in coasted) / 3)
    return np.rec.fromarrays(columns, dtype=LINK_DTYPE).view(LINK_DTYPE, np.ndarray)
