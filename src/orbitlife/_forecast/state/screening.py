"""Sets whose dates cannot be right, and several objects under one catalogue number."""

import numpy as np

from orbitlife._arrays import Flags, Records
from orbitlife._elements.identifiers import is_placeholder
from orbitlife._propagation.mean_elements import HIGHEST_PERIGEE_KM, MeanElements
from orbitlife._time import now_mjd, to_mjd

MOST_LAST_OUTLIERS = 2  # more bad sets at the end mean that the object has left the limits
_LONE_FUTURE_SET_DAYS = 30.0  # a longer leap into the future is a mistyped date
_FAR_AHEAD_DAYS = 300.0  # a mistyped year leaps at least this far
_PUBLISHED_AHEAD_DAYS = 3.0  # as operators publish their sets
_TREND_DAYS = 90.0  # the decay is measured over this long before a leap
_TREND_SETS = 5
_CLEAR_RISE_REV_DAY = 0.003  # about 1 km
_LEAST_DECAY_SHARE = 0.03  # of the expected decay, which the weakest Sun still gives

_INCLINATION_DEG = 1.5  # turning a low orbit's plane by a degree costs 130 m/s
_NODE_DEG = 5.0
_TURN_DEG_DAY = 0.01  # more than the Sun and the Moon do
_REGRESSION_ERROR = 0.1  # of the node's regression, as the height may have been another between two sets
# Kilometres at once and kilometres a day. The fastest electric thrusters climb 10 km a day.
_CLIMB_IF_DESIGNS = (5.0, 1.0)  # a few sets under a placeholder are more likely designs than a flight
_CLIMB_IF_FEW = (30.0, 10.0)
_CLIMB_IF_HISTORY = (500.0, 10.0)  # in a long history, a leap is more likely a burn
_FEW_SETS = 5
# Below this, drag can take any height away within days.
_PLUNGE_BELOW_KM = 350.0
# The Sun and the Moon move such orbits too much for these tests.
_TRANSFER_ECCENTRICITY = 0.2
_SAME_MOMENT_DAYS = 60 / 86400
# A part of a catalogued object's history with fewer sets, or a smaller share of them, is a cross-tag.
_LEAST_SETS = 3
_LEAST_SHARE = 0.1


def plausible_end_mjd(sets: Records) -> float:
    """The last epoch, short of any that leaps into the future, or far ahead with an orbit of the past."""
    mjd, motion = to_mjd(sets["epoch"]), sets["mean_motion_rev_day"]
    leaps = np.flatnonzero(
        (np.diff(mjd) > _LONE_FUTURE_SET_DAYS) & (mjd[1:] > now_mjd() + _PUBLISHED_AHEAD_DAYS)
    )
    if len(leaps):
        return float(mjd[leaps[0]])
    if len(sets) > _TREND_SETS and mjd[-1] - mjd[-2] > _FAR_AHEAD_DAYS:
        first = min(int(np.searchsorted(mjd, mjd[-2] - _TREND_DAYS)), len(sets) - _TREND_SETS)
        expected = (motion[-2] - motion[first]) / (mjd[-2] - mjd[first]) * (mjd[-1] - mjd[-2])
        undecayed = expected > _CLEAR_RISE_REV_DAY and motion[-1] - motion[-2] < _LEAST_DECAY_SHARE * expected
        if undecayed and _repeats_an_orbit(sets):
            return float(mjd[-2])
    return float(mjd[-1])


def _repeats_an_orbit(sets: Records) -> bool:
    """Whether the last set has the height and node of an earlier one, or of the set due after that."""
    motion, node = sets["mean_motion_rev_day"], np.exp(1j * np.radians(sets["raan_deg"]))
    same_height = np.abs(motion[-1] - motion[1:-1]) < _CLEAR_RISE_REV_DAY + np.abs(np.diff(motion[:-1]))
    turn_rad = np.radians(_NODE_DEG) + np.abs(np.angle(node[1:-1] / node[:-2]))
    return bool(np.any(same_height & (np.abs(np.angle(node[-1] / node[1:-1])) < turn_rad)))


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
