"""Each kind of start, as the state or the mean elements that a method needs.

A theory's state misses the mean orbit of the full field: by 100 m or more in low orbit, and by kilometres in
a transfer orbit. That offset is measured on a drag-free flight and removed.
"""

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._environment.frames import gcrf_to_teme, rotated_state
from orbitlife._errors import InputError
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.outcomes import ECCENTRIC_ABOVE
from orbitlife._propagation.averaged.packing import elements_along, orbit_columns, packed, unpacked
from orbitlife._propagation.cowell.drag_free import drag_free_elements, drag_free_sma_m, drag_free_states
from orbitlife._propagation.flight import State
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._propagation.sgp4_orbit import sgp4_states

Start = State | MeanElements | np.void

# The tesserals kick an eccentric orbit at each perigee, and it takes about a dozen kicks to show their mean.
_SAMPLES, _SAMPLE_SPACING_ORBITS, _MOST_SAMPLED_DAYS = 120, 0.1309, 10.0
_COMPARED_STEP_DAYS = 0.25


def rough_elements(start: Start) -> MeanElements:
    """Return mean elements by J2's theory alone."""
    if isinstance(start, State):
        return MeanElements.from_state(start.mjd, rotated_state(gcrf_to_teme(start.mjd), start.state_m))
    return MeanElements.from_sets(start) if isinstance(start, np.void) else start


def as_elements(start: Start, atmosphere: Atmosphere) -> MeanElements:
    """Return the mean elements from which the averaged method flies the same orbit as Cowell's."""
    elements = rough_elements(start)
    if not isinstance(start, State):
        return elements
    if elements.eccentricity <= ECCENTRIC_ABOVE:
        return drag_free_elements(start)
    for _ in range(2):
        elements = _shifted(elements, _excess_over_averaged(start, elements, atmosphere))
    return elements


def as_state(start: Start, atmosphere: Atmosphere) -> State:
    """Return the state from which Cowell's method flies the mean orbit of `start`."""
    if isinstance(start, State):
        return start
    wanted = rough_elements(start)
    mjd, to_gcrf = float(wanted.mjd), gcrf_to_teme(wanted.mjd).T
    if wanted.eccentricity > ECCENTRIC_ABOVE:
        nudged = wanted
        for _ in range(2):
            state = State(mjd, rotated_state(to_gcrf, nudged.to_state()))
            nudged = _shifted(nudged, -_excess_over_averaged(state, wanted, atmosphere))
        return State(mjd, rotated_state(to_gcrf, nudged.to_state()))
    of_date = (
        sgp4_states(np.array([start]), np.array([mjd]))[0]
        if isinstance(start, np.void)
        else wanted.to_state()
    )
    if not np.isfinite(of_date).all():
        raise InputError("SGP4 gives no state for the element set")
    found = drag_free_elements(State(mjd, rotated_state(to_gcrf, of_date)))
    nudged = MeanElements.from_state(mjd, of_date)
    nudged = nudged.with_e_vector(nudged.e_vector(nudged) + wanted.e_vector(nudged) - found.e_vector(nudged))
    state_m = rotated_state(to_gcrf, nudged.to_state())
    stretch = wanted.sma_m / drag_free_sma_m(State(mjd, state_m))
    return State(mjd, state_m * np.repeat([stretch, stretch**-0.5], 3))


def _excess_over_averaged(state: State, elements: MeanElements, atmosphere: Atmosphere) -> Floats:
    """Return the mean of Cowell's packed orbit from `state` less the averaged one from `elements`."""
    spacing_days = min(_SAMPLE_SPACING_ORBITS * elements.period_days, _MOST_SAMPLED_DAYS / _SAMPLES)
    mjd = state.mjd + spacing_days * np.arange(1, _SAMPLES + 1)
    sky = tracks.observed_sky(atmosphere)
    track = tracks.fly_eccentric_track(sky, packed(elements), 0.0, 0.0, mjd[-1], _COMPARED_STEP_DAYS)
    mjd = mjd[: max(np.searchsorted(mjd, orbit_columns(track).mjd[-1], "right"), 1)]
    excess = packed(MeanElements.from_state(mjd, drag_free_states(state, mjd))) - packed(
        elements_along(track, mjd)
    )
    orbit_columns(excess).mean_latitude_argument_rad[:] = 0
    # Hann's window keeps a part of a period at either end out of the mean.
    return np.average(excess, axis=0, weights=np.hanning(len(mjd) + 2)[1:-1])


def _shifted(elements: MeanElements, change: Floats) -> MeanElements:
    """Return the elements with a change to their packed form, at the same mean anomaly."""
    orbit = packed(elements) + change
    normal = orbit_columns(orbit).normal
    normal /= np.linalg.norm(normal)
    return MeanElements(**vars(unpacked(orbit)) | {"mean_anomaly_rad": elements.mean_anomaly_rad})
