"""Several objects under one catalogue number, told apart by planes and heights that no flight could join."""

import numpy as np

from orbitlife._arrays import Flags, Records
from orbitlife._elements.identifiers import is_placeholder
from orbitlife._propagation.averaged.tracks import HIGHEST_PERIGEE_KM
from orbitlife._propagation.mean_elements import MeanElements

# Turning a low orbit's plane by a degree costs 130 m/s. The Sun and the Moon turn it far more slowly.
_INCLINATION_DEG, _NODE_DEG, _TURN_DEG_DAY = 1.5, 5.0, 0.01
# Of the node's regression between two sets, as the height may have been another in between.
_REGRESSION_ERROR = 0.1
# Kilometres at once and kilometres a day. The fastest electric thrusters climb 10 km a day.
# A few sets under a placeholder are more likely designs than a flight, and a long history more likely a burn.
_CLIMB_IF_DESIGNS, _CLIMB_IF_FEW, _CLIMB_IF_HISTORY = (5.0, 1.0), (30.0, 10.0), (500.0, 10.0)
_FEW_SETS = 5
# Below this, drag can take any height away within days.
_PLUNGE_BELOW_KM = 350.0
# The Sun and the Moon move such orbits too much for these tests.
_TRANSFER_ECCENTRICITY = 0.2
_SAME_MOMENT_DAYS = 60 / 86400
# A part of a catalogued object's history with fewer sets, or a smaller share of them, is a cross-tag.
_LEAST_SETS, _LEAST_SHARE = 3, 0.1


def separate_objects(sets: Records) -> tuple[list[Records], Records]:
    """The sets of each object among those of one number, the last seen last; and the sets of none of them."""
    flights = _flights(sets) if len(sets) > 1 else [sets]
    longest = max(map(len, flights))
    if len(flights) == 1 or longest < _FEW_SETS or is_placeholder(int(sets["norad_id"][0])):
        return flights, sets[:0]
    least = max(_LEAST_SETS, _LEAST_SHARE * longest)
    strays = np.concatenate([sets[:0], *(flight for flight in flights if len(flight) < least)])
    return [flight for flight in flights if len(flight) >= least], np.sort(strays, order="epoch")


def described(sets: Records) -> str:
    """An object's last orbit, in a few words."""
    last = MeanElements.from_sets(sets[-1])
    return f"{last.altitude_km:,.0f} km and {sets['inclination_deg'][-1]:.1f}°"


def _flights(sets: Records) -> list[Records]:
    """Each unbroken run of sets continues the latest flight that it can, or starts one."""
    if len(sets) >= _FEW_SETS:
        climb = _CLIMB_IF_FEW if is_placeholder(int(sets["norad_id"][0])) else _CLIMB_IF_HISTORY
    else:
        climb = _CLIMB_IF_DESIGNS if is_placeholder(int(sets["norad_id"][0])) else _CLIMB_IF_FEW
    with np.errstate(all="ignore"):
        orbits = MeanElements.from_sets(sets)
        breaks = np.flatnonzero(_apart(orbits[:-1], orbits[1:], climb)) + 1
        if len(breaks) == 0:
            return [sets]
        flights: list[list[int]] = []
        for run in np.split(np.arange(len(sets)), breaks):
            joinable = np.flatnonzero(~_apart(orbits[[rows[-1] for rows in flights]], orbits[run[0]], climb))
            flights.append(flights.pop(joinable[-1]) if len(joinable) else [])
            flights[-1] += run.tolist()
    return [sets[rows] for rows in flights]


def _apart(earlier: MeanElements, later: MeanElements, climb: tuple[float, float]) -> Flags:
    """Where no object gets from the earlier orbit to the later in the time between them."""
    days = later.mjd - earlier.mjd
    forward = earlier.coasted(later.mjd).raan_rad - earlier.raan_rad
    backward = later.raan_rad - later.coasted(earlier.mjd).raan_rad
    node_miss = np.abs(np.angle(np.exp(1j * (later.raan_rad - earlier.raan_rad - (forward + backward) / 2))))
    node_miss -= np.abs(forward - backward) / 2 + _REGRESSION_ERROR * np.abs(forward)
    tilt_deg = np.degrees(np.abs(later.inclination_rad - earlier.inclination_rad))
    turned = (tilt_deg > _INCLINATION_DEG + _TURN_DEG_DAY * days) | (
        np.degrees(node_miss) * np.sin(later.inclination_rad) > _NODE_DEG + _TURN_DEG_DAY * days
    )
    rise_km = later.altitude_km - earlier.altitude_km
    plunged = (rise_km < 0) & (earlier.perigee_km < _PLUNGE_BELOW_KM)
    leapt = ~plunged & (np.abs(rise_km) > climb[0] + climb[1] * days)
    exempt = np.minimum(earlier.eccentricity, later.eccentricity) > _TRANSFER_ECCENTRICITY
    exempt |= np.minimum(earlier.perigee_km, later.perigee_km) > HIGHEST_PERIGEE_KM
    return np.asarray((days < _SAME_MOMENT_DAYS) | (~exempt & (turned | leapt)))
