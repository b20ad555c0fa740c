"""An ensemble for the price of a few flights.

An orbit comes down by nearly the same path whatever the air; only the pace differs. So one flight is retimed
to each member's β and air. The members nearest to the stated quantiles are then really flown, and the others
are moved in proportion.
"""

from itertools import pairwise

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.flights.exposure import Exposure
from orbitlife._forecast.flights.last_days import LAST_DAYS
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.flights.member import fly_member
from orbitlife._forecast.flights.variants import Variants, member_variants
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.outcomes import ECCENTRIC_ABOVE
from orbitlife._propagation.averaged.packing import orbit_columns
from orbitlife._propagation.averaged.rates import drag_altitude_km, rough_scale_height_m

# The member whose air the first flight takes.
_GUIDE = 0
# A longer life is flown with a β so much greater that it ends in about this time.
_GUIDE_DAYS = 12 * DAYS_PER_YEAR
# No object falls by a scale height this many times sooner than a circular orbit at its drag's height would.
_MOST_HASTE = 2.0
_CHECKED_SHARES = (0.05, 0.499, 0.5, 0.95)
# Members that last longer than this are not worth a flight of their own.
_LONGEST_CHECK_DAYS = 30 * DAYS_PER_YEAR
# Sunlight can bring down an object that is lighter than this, by another path. It is checked however late.
_LIGHT_BETA_M2_KG = 1.0
# If a real flight differs from the retimed one by more than this, every member is flown.
_MOST_RETIMING_FACTOR = 1.6


def retimed_members(subject: Subject, futures: Futures, exposure: Exposure) -> Lifetimes:
    """Return about what `fly_members` does. That serves where the Sun and the Moon, or the hour, matter."""
    assert subject.start is not None
    start, assumed = subject.start, futures.assumptions
    if start.eccentricity > ECCENTRIC_ABOVE or start.mjd < exposure.first_mjd:
        return fly_members(subject, futures)
    start_mjd = float(start.mjd)
    end_mjd = start_mjd + assumed.horizon_years * DAYS_PER_YEAR
    variants = member_variants(subject, futures)
    retimed_mjd = _retimed_mjd(subject, futures, exposure, variants, end_mjd)
    if retimed_mjd is None or futures.as_of_mjd - LAST_DAYS < np.median(retimed_mjd) < start_mjd + LAST_DAYS:
        return fly_members(subject, futures)
    if (days := _checked_days(retimed_mjd - start_mjd, subject, futures, variants, end_mjd)) is None:
        return fly_members(subject, futures)
    reentry_mjd = start_mjd + days
    reentry_mjd[reentry_mjd > end_mjd] = np.inf
    return Lifetimes(start_mjd, end_mjd, reentry_mjd, [], end_altitude_km=assumed.end_altitude_km)


def _retimed_mjd(
    subject: Subject, futures: Futures, exposure: Exposure, variants: Variants, end_mjd: float
) -> Floats | None:
    """Return each member's re-entry, from the guide's flight; None if the guide does not come down."""
    assert subject.start is not None
    start, betas = subject.start, variants.beta_m2_kg
    start_mjd, mjd = float(start.mjd), np.full(len(betas), float(start.mjd))
    height_km = drag_altitude_km(start.sma_m, start.eccentricity, np.cos(start.inclination_rad))
    level = int(exposure.levels_at(height_km))
    scale_m = rough_scale_height_m(1e3 * height_km)
    if _MOST_HASTE * np.max(betas * exposure.of_all(level, start_mjd, end_mjd)) < scale_m:
        return mjd + np.inf

    # An eccentric orbit must lose its swing as well, and meets the air for only a part of each revolution.
    swing = 1 + start.sma_m * start.eccentricity / scale_m
    fall_m = exposure.of_member(_GUIDE, level, start_mjd, min(start_mjd + _GUIDE_DAYS, end_mjd))
    beta_m2_kg = max(
        float(np.median(betas)), scale_m * swing**1.5 / fall_m * (end_mjd > start_mjd + _GUIDE_DAYS)
    )
    typical_days = exposure.when_reached(level, mjd, scale_m / beta_m2_kg)[_GUIDE] - start_mjd
    track, fell = fly_member(
        futures,
        _GUIDE,
        variants.orbits[_GUIDE],
        beta_m2_kg,
        variants.radiation_m2_kg[_GUIDE],
        end_mjd,
        min(typical_days, end_mjd - start_mjd),
        subject.anchored,
    )
    if not fell:
        return None
    steps = orbit_columns(track)
    swing_km = steps.altitude_km - steps.perigee_km
    heights_km = steps.perigee_km + np.minimum(swing_km, scale_m / 2e3)
    levels = exposure.levels_at((heights_km[1:] + heights_km[:-1]) / 2)
    levels = np.minimum.accumulate(levels)
    for first, last in pairwise([0, *np.flatnonzero(np.diff(levels)) + 1, len(levels)]):
        needed_m = exposure.of_member(_GUIDE, levels[first], steps.mjd[first], steps.mjd[last])
        mjd = exposure.when_reached(levels[first], mjd, needed_m * beta_m2_kg / betas)
    return mjd


def _checked_days(
    days: Floats, subject: Subject, futures: Futures, variants: Variants, end_mjd: float
) -> Floats | None:
    """Return the members' lives, scaled to agree with real flights of a few; None if those disagree."""
    order, ratios = np.argsort(days), {2 * _LONGEST_CHECK_DAYS: 1.0}
    longest_days = np.inf if subject.beta_m2_kg > _LIGHT_BETA_M2_KG else _LONGEST_CHECK_DAYS
    for member in {order[int(share * len(days))] for share in _CHECKED_SHARES}:
        if 0 < days[member] < longest_days:
            orbit, beta, radiation = (column[member] for column in variants)
            track, _ = fly_member(
                futures, member, orbit, beta, radiation, end_mjd, days[member], subject.anchored
            )
            ratios[days[member]] = np.ptp(orbit_columns(track).mjd) / days[member]
    if np.abs(np.log(list(ratios.values()))).max() > np.log(_MOST_RETIMING_FACTOR):
        return None
    return days * np.interp(days, *np.transpose(sorted(ratios.items())))
