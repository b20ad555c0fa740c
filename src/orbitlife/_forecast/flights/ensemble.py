"""The Monte Carlo: every member's flight to its re-entry."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.flights.last_days import LAST_DAYS, LONGEST_WINDOW_DAYS, corridor, window_note
from orbitlife._forecast.flights.lifetimes import Heights, Lifetimes
from orbitlife._forecast.flights.member import fly_member
from orbitlife._forecast.flights.resonance import perigee_after_resonance_km, split_note
from orbitlife._forecast.flights.variants import (
    ending_draws,
    ending_stretch,
    member_variants,
    typical_radiation_m2_kg,
)
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, orbit_columns, packed
from orbitlife._propagation.averaged.tracks import fly_track

# An eccentric orbit's perigee swings twice a year, which takes more points to draw.
_TRACK_POINTS, _TRACK_POINTS_IF_ECCENTRIC = 150, 600
# No member's Sun and model error together make the air this many times denser than a typical Sun's.
_MOST_DENSITY_FACTOR = 5.0
# Drag does not bend the course of an eccentric orbit whose perigee stays above this, even at that density.
_UNTOUCHED_PERIGEE_KM = 500.0


def fly_members(
    subject: Subject,
    futures: Futures,
    horizon_mjd: float | None = None,
    keep_tracks: bool = False,
    on_member: Callable[[], None] | None = None,
) -> Lifetimes:
    """Return when each member reaches the end altitude. `keep_tracks` keeps what the plots need too."""
    assert subject.start is not None
    futures = futures.uncalibrated if subject.uncalibrated else futures
    start, assumed = subject.start, futures.assumptions
    start_mjd, eccentric = float(start.mjd), start.eccentricity > ECCENTRIC_ABOVE
    end_mjd = horizon_mjd or start_mjd + assumed.horizon_years * DAYS_PER_YEAR
    variants = member_variants(subject, futures)
    lifetimes = Lifetimes(
        start_mjd, end_mjd, np.full(assumed.members, np.inf), [], end_altitude_km=assumed.end_altitude_km
    )

    def pilot(beta_m2_kg: float) -> tuple[Floats, bool]:
        sky, radiation = futures.corrected_sky(subject.anchored), eccentric * typical_radiation_m2_kg(subject)
        return fly_track(
            sky, packed(start), beta_m2_kg, radiation, end_mjd, stop_altitude_km=assumed.end_altitude_km
        )

    if not keep_tracks and assumed.weather != "constant":
        densest, fell = pilot(_MOST_DENSITY_FACTOR * variants.beta_m2_kg.max())
        if not fell and not (eccentric and orbit_columns(densest).perigee_km.min() < _UNTOUCHED_PERIGEE_KM):
            return lifetimes
    typical_days = orbit_columns(pilot(subject.beta_m2_kg)[0]).mjd[-1] - start_mjd

    # In the last days each perigee pass counts, and a stretched life would end between two of them.
    endings = ending_draws(futures) if subject.perigee_sd_km > 0 and typical_days > LAST_DAYS else None
    brief_flights, perigees_km = [], np.full(assumed.members, np.nan)
    for member, (orbit, beta, radiation) in enumerate(zip(*variants, strict=True)):
        track, fell = fly_member(
            futures, member, orbit, beta, radiation, end_mjd, typical_days, subject.anchored
        )
        if fell:
            mjd = orbit_columns(track).mjd
            if endings is not None:
                mjd[:] = start_mjd + (mjd - start_mjd) * ending_stretch(mjd[-1] - start_mjd, endings[member])
            lifetimes.reentry_mjd[member] = mjd[-1] if mjd[-1] <= end_mjd else np.inf
        if eccentric:
            perigees_km[member] = perigee_after_resonance_km(track)
        if keep_tracks:
            lifetimes.tracks.append(_heights(track, eccentric, assumed.end_altitude_km))
            if fell and typical_days < LONGEST_WINDOW_DAYS and endings is None:
                brief_flights.append(track)
        if on_member is not None:
            on_member()

    first_mjd, median_mjd, last_mjd = map(lifetimes.quantile_mjd, (0.05, 0.5, 0.95))
    if last_mjd == start_mjd:
        return replace(
            lifetimes, notes=(f"it starts below the end altitude of {assumed.end_altitude_km:g} km",)
        )
    if median_mjd - start_mjd <= LAST_DAYS and last_mjd - start_mjd <= LONGEST_WINDOW_DAYS:
        return replace(
            lifetimes,
            notes=(window_note(first_mjd, median_mjd, last_mjd, start.inclination_rad),)
            * (assumed.members > 1),
            corridor=corridor(brief_flights, first_mjd, last_mjd) if brief_flights else None,
        )
    if eccentric:
        resonant = bool(np.isfinite(perigees_km).any())
        note = split_note(
            start_mjd, lifetimes.reentry_mjd, variants.beta_m2_kg, resonant, end_mjd, perigees_km
        )
        return replace(lifetimes, notes=(note,) if note else (), split=note is not None)
    return lifetimes


def _heights(track: Floats, eccentric: bool, floor_km: float) -> Heights:
    """Return a thinned track. In its last minutes an object's mean orbit lies below the object itself."""
    most_points = _TRACK_POINTS_IF_ECCENTRIC if eccentric else _TRACK_POINTS
    kept = orbit_columns(track[np.linspace(0, len(track) - 1, min(len(track), most_points)).astype(int)])
    return Heights(
        kept.mjd.copy(), np.maximum(kept.altitude_km, floor_km), np.maximum(kept.perigee_km, floor_km)
    )
