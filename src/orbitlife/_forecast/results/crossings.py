"""When the members first fall below a height."""

from dataclasses import replace

import numpy as np

from orbitlife._forecast.flights.lifetimes import QUANTILES, Lifetimes
from orbitlife._forecast.inputs.crossings import crossing_height
from orbitlife._propagation.mean_elements import MeanElements


def crossing_mjd(lifetimes: Lifetimes, start: MeanElements, height_km: float) -> dict[str, float] | None:
    """Return the time at each of `QUANTILES`, infinite past the horizon; or None if the start is below."""
    height = crossing_height(float(start.eccentricity))
    if getattr(start, height) < height_km:
        return None
    assert lifetimes.tracks is not None
    mjd, above_km = lifetimes.tracks.mjd, getattr(lifetimes.tracks, height) - height_km
    members, after = np.arange(len(mjd)), np.argmax(above_km < 0, axis=1)
    before = np.maximum(after - 1, 0)
    high_km, low_km = above_km[members, before], above_km[members, after]
    share = np.divide(high_km, high_km - low_km, out=np.zeros(len(mjd)), where=after > 0)
    crossed_mjd = mjd[members, before] + share * (mjd[members, after] - mjd[members, before])
    crossed_mjd[(low_km >= 0) | (crossed_mjd > lifetimes.horizon_mjd)] = np.inf
    crossed = replace(lifetimes, reentry_mjd=np.minimum(crossed_mjd, lifetimes.reentry_mjd))
    return {ending: crossed.quantile_mjd(share) for ending, share in QUANTILES.items()}
