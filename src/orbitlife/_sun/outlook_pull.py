"""How far published outlooks move the ensemble."""

from collections.abc import Sequence

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._environment.weather import Outlook
from orbitlife._sun.activity import activity_of, distance_squared_au

# A monthly outlook's weight against ours, by days since its issue, as a replay of MSAFE's bears out.
_WEIGHT = ([1460, 2900], [0.3, 0.0])
# It grows from none over these days from the start, since a smoothed curve knows nothing of the last weeks.
_GROWING_DAYS = 90
# The weight of daily rows, whose makers have seen the Sun's disc. It is a judgement: none were replayed.
_DAILY_WEIGHT = ([27, 45], [0.6, 0.3])
# By then the record says more than the outlook's makers knew.
STALE_OUTLOOK_DAYS = 730
# A monthly outlook is held to cover the days before its next row.
_MONTH_DAYS = 31


def pulling(outlooks: Sequence[Outlook], start_mjd: int) -> list[Outlook]:
    """Return the outlooks that have weight on some day which no earlier one covers."""
    days = [np.count_nonzero(outlook_activity(outlooks[:n], start_mjd)[1]) for n in range(len(outlooks) + 1)]
    return [outlook for outlook, more in zip(outlooks, np.diff(days), strict=True) if more]


def outlook_activity(outlooks: Sequence[Outlook], start_mjd: int) -> tuple[Floats, Floats]:
    """Return the activity that the outlooks expect on each day from the start, and their weight."""
    mjd = start_mjd + np.arange(_WEIGHT[0][-1])
    activity, weight = np.zeros(len(mjd)), np.zeros(len(mjd))
    for outlook in reversed(outlooks):
        usable = np.isfinite(outlook.f107_sfu)
        if not usable.any() or start_mjd - outlook.issued_mjd > STALE_OUTLOOK_DAYS:
            continue
        times, flux_sfu = outlook.mjd[usable], outlook.f107_sfu[usable]
        # A 13-month mean has no annual swing to take out.
        daily = np.diff(times, append=np.inf) < 2
        wanted = activity_of(np.interp(mjd, times, flux_sfu * np.where(daily, distance_squared_au(times), 1)))
        covered = (mjd >= times[0] - (0 if daily[0] else _MONTH_DAYS)) & (mjd <= times[-1])
        activity[covered] = wanted[covered]
        age_days, by_day = mjd - outlook.issued_mjd, mjd <= times[daily].max(initial=-np.inf) + 1
        monthly = np.interp(age_days, *_WEIGHT) * np.minimum((mjd + 1 - start_mjd) / _GROWING_DAYS, 1)
        weight[covered] = np.where(by_day, np.interp(age_days, *_DAILY_WEIGHT), monthly)[covered]
    days = int(np.flatnonzero(weight).max(initial=-1)) + 1
    return activity[:days], weight[:days]
