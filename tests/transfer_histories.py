"""Simulated histories of transfer and Molniya orbits, with noisy deep-space sets."""

from dataclasses import replace

import numpy as np
from histories import START_MJD, inputs

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._propagation.averaged import tracks
from orbitlife._propagation.averaged.packing import elements_along, orbit_columns, packed
from orbitlife._propagation.mean_elements import MeanElements


def transfer_history(
    perigee_km=220, apogee_km=25_000, inclination_deg=27, beta=0.015, days=240, noise_km=2.0
):
    """Sets two days apart, the true orbits at their epochs, and the MJD of the fall to 80 km or None."""
    sma_m = EARTH_RADIUS_M + 500 * (perigee_km + apogee_km)
    start = MeanElements(
        START_MJD, sma_m, 500 * (apogee_km - perigee_km) / sma_m, np.radians(inclination_deg), 0.7, 3.1
    )
    track, fell = tracks.fly_track(inputs(), packed(start), beta, 0.55 * beta, START_MJD + 4000, 1.0, 80.0)
    assert START_MJD + days < orbit_columns(track).mjd[-1]
    true = elements_along(track, START_MJD + np.arange(0.0, days, 2.0))
    errors = np.random.default_rng(7).normal(size=(4, len(true.mjd)))
    seen_m = true.sma_m + 150 * noise_km * errors[0]
    seen = replace(
        true,
        sma_m=seen_m,
        eccentricity=1 - (EARTH_RADIUS_M + 1e3 * (true.perigee_km + noise_km * errors[1])) / seen_m,
        inclination_rad=true.inclination_rad + 1e-4 * noise_km * errors[2],
        arg_perigee_rad=true.arg_perigee_rad + 1e-4 * noise_km * errors[3],
    )
    return seen.to_sets(70002), true, float(orbit_columns(track).mjd[-1]) if fell else None
