"""Where an object probably is today, when its last set is older."""

import numpy as np

from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.flights.member import fly_member
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.averaged.tracks import packed
from orbitlife._time import today_mjd

# Enough for a median altitude, at a small share of the forecast's cost.
_MEMBERS = 9


def altitude_today_km(subject: Subject, lifetimes: Lifetimes, futures: Futures) -> float:
    """Return the median mean altitude at 00:00 UTC today. NaN if the start is later or it is likely down."""
    today = today_mjd()
    if subject.start is None or not lifetimes.start_mjd < today < lifetimes.quantile_mjd(0.5):
        return np.nan
    if today > lifetimes.horizon_mjd:
        return np.nan
    altitudes_km = []
    for member in range(min(_MEMBERS, futures.assumptions.members)):
        track, _ = fly_member(
            futures.uncalibrated if subject.uncalibrated else futures,
            member,
            packed(subject.start),
            subject.beta_m2_kg,
            RADIATION_PER_BETA * subject.beta_m2_kg,
            today,
            today - lifetimes.start_mjd,
            subject.anchored,
        )
        altitudes_km.append(orbit_columns(track).altitude_km[-1])
    return float(np.median(altitudes_km))
