"""Why a compiled loop of the averaged method stopped, and where one loop gives way to another."""

from orbitlife._kernels import inner

# The time or the rows ran out; the object came down; averaging fails; the other loop suits the orbit now.
FLYING, FELL, NEEDS_COWELL, CHANGED_SHAPE = 0, 1, 2, 3

# The loop for eccentric orbits takes over at the second of these, and gives way at the first.
ROUND_BELOW, ECCENTRIC_ABOVE = 0.2, 0.25

# Against Cowell's method, averaging holds until a revolution changes the drag by about this many e-folds.
_MOST_CHANGE_PER_ORBIT = 0.4
_CLEARANCE_M = 500.0


@inner
def averaging_fails(change_per_orbit: float, fall_per_orbit_m: float, above_stop_m: float) -> bool:
    """Return whether one revolution differs too much from the next, or the end may be two away."""
    return change_per_orbit > _MOST_CHANGE_PER_ORBIT or above_stop_m < 2 * fall_per_orbit_m + _CLEARANCE_M
