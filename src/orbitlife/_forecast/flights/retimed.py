"""An ensemble for the price of a few flights.

An orbit comes down by nearly the same path whatever the air; only the pace differs. So one flight is retimed
to each member's β and air. The members nearest to the stated quantiles are then really flown, and the others
are moved in proportion.
"""

from itertools import pairwise

import numpy as np

from orbitlife._arrays import Floats, Integers
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._forecast.flights.ensemble import fly_members
from orbitlife._forecast.flights.exposure import Exposure
from orbitlife._forecast.flights.last_days import LAST_DAYS
from orbitlife._forecast.flights.lifetimes import Lifetimes
from orbitlife._forecast.flights.member import fly_member
from orbitlife._forecast.flights.variants import Variants, member_variants
from orbitlife._forecast.futures.skies import Futures
from orbitlife._forecast.state.subject import Subject
from orbitlife._propagation.averaged.packing import ECCENTRIC_ABOVE, orbit_columns
from orbitlife._propagation.averaged.rates import drag_altitude_km, rough_scale_height_m

# The member whose air the first flight takes.
_GUIDE = 0
# A longer life is flown with a β so much greater that it ends in about this time.
_GUIDE_DAYS = 12 * DAYS_PER_YEAR
# No object falls by a scale height this many times sooner than a circular orbit at its drag's height would.
_MOST_HASTE = 2.0
_TAIL_SHARES = (0.05, 0.95)
# More members about the median are flown until its error is below this. On the catalogue of January 2025,
# that takes five on average, and leaves 98 % of the medians within 3 % of a full ensemble's.
_MEMBERS_BESIDE_MEDIAN, _MEDIAN_ERROR = (1, 2, 4, 8), 0.01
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
    order, middle, flown_days = np.argsort(days), len(days) // 2, dict[int, float]()
    longest_days = np.inf if subject.beta_m2_kg > _LIGHT_BETA_M2_KG else _LONGEST_CHECK_DAYS

    def ln_ratios(members: Integers) -> Floats:
        for member in set(members.tolist()) - set(flown_days):
            orbit, beta, radiation = (column[member] for column in variants)
            track, fell = fly_member(
                futures, member, orbit, beta, radiation, end_mjd, days[member], subject.anchored
            )
            flown_days[member] = np.ptp(orbit_columns(track).mjd) if fell else np.inf
        return np.log([flown_days[member] for member in members.tolist()] / days[members])

    def worth_flying(members: Integers) -> Integers:
        return members[(days[members] > 0) & (days[members] < longest_days)]

    tails = worth_flying(order[[int(share * len(days)) for share in _TAIL_SHARES]])
    ln_factors = {2 * _LONGEST_CHECK_DAYS: 0.0} | dict(zip(days[tails], ln_ratios(tails), strict=True))
    for side in _MEMBERS_BESIDE_MEDIAN:
        if len(central := worth_flying(order[max(middle - side, 0) : middle + side])) == 0:
            break
        found = ln_ratios(central)
        ln_factors |= dict.fromkeys(days[central], np.median(found))
        if not np.isfinite(found).all():
            return None
        # Two members cannot show their own scatter, so they must agree with the retiming itself.
        error = np.abs(found).max() if len(found) <= 2 else np.std(found, ddof=1) / np.sqrt(len(found))
        if error < _MEDIAN_ERROR:
            break
    if np.abs(list(ln_factors.values())).max() > np.log(_MOST_RETIMING_FACTOR):
        return None
    days = days * np.exp(np.interp(days, *np.transpose(sorted(ln_factors.items()))))
    days[list(flown_days)] = list(flown_days.values())
    return days
