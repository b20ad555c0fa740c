"""Which orbits the averaged propagator takes."""

from orbitlife._arrays import Flags
from orbitlife._propagation.mean_elements import MeanElements

# A perigee is counted from the equatorial radius, so one of 50 km can still be 70 km above the ground.
LOWEST_PERIGEE_KM, HIGHEST_PERIGEE_KM = 50.0, 2000.0
# benchmarks/transfer_sweep.py compares the method with Cowell's up to these.
MOST_ECCENTRICITY, HIGHEST_APOGEE_KM = 0.93, 150_000.0
# The Sun and the Moon can bring down an orbit this eccentric from any perigee.
ANY_PERIGEE_ECCENTRICITY = 0.5
# Up to here the drag between two element sets can be integrated along a path that only J2 turns.
MOST_LINKED_ECCENTRICITY = 0.3
_ROUNDING_KM = 1e-6


def outside_limits(elements: MeanElements) -> str | None:
    """Return the limit that keeps the averaged propagator from this orbit, if one does."""
    if not elements.eccentricity <= MOST_ECCENTRICITY:
        return f"the eccentricity is {elements.eccentricity:.3f}, above the limit of {MOST_ECCENTRICITY}"
    high = elements.perigee_km > HIGHEST_PERIGEE_KM + _ROUNDING_KM
    if not elements.perigee_km >= LOWEST_PERIGEE_KM or (
        high and elements.eccentricity < ANY_PERIGEE_ECCENTRICITY
    ):
        unless = f" for an eccentricity below {ANY_PERIGEE_ECCENTRICITY}" if high else ""
        return (
            f"the perigee is at {elements.perigee_km:,.0f} km, outside the limits of "
            f"{LOWEST_PERIGEE_KM:.0f} to {HIGHEST_PERIGEE_KM:,.0f} km{unless}"
        )
    if elements.apogee_km > HIGHEST_APOGEE_KM + _ROUNDING_KM:
        return (
            f"the apogee is at {elements.apogee_km:,.0f} km, above the limit of {HIGHEST_APOGEE_KM:,.0f} km"
        )
    return None


def flyable(elements: MeanElements) -> Flags:
    """Return which orbits are not `outside_limits`."""
    perigee_km, eccentricity = elements.perigee_km, elements.eccentricity
    sinks = (perigee_km <= HIGHEST_PERIGEE_KM + _ROUNDING_KM) | (eccentricity >= ANY_PERIGEE_ECCENTRICITY)
    bounded = (eccentricity <= MOST_ECCENTRICITY) & (elements.apogee_km <= HIGHEST_APOGEE_KM + _ROUNDING_KM)
    return (perigee_km >= LOWEST_PERIGEE_KM) & sinks & bounded


def within_limits(elements: MeanElements) -> Flags:
    """Return which orbits are low and round enough for `drag_integrals`. `fly_track` takes more."""
    perigee_km = elements.perigee_km
    low = (perigee_km >= LOWEST_PERIGEE_KM) & (perigee_km <= HIGHEST_PERIGEE_KM + _ROUNDING_KM)
    return low & (elements.eccentricity <= MOST_LINKED_ECCENTRICITY)
