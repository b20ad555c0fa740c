"""The fixed Suns of other tools: constant, cycle 23 repeated, and MSAFE's curves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Integers
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._propagation.density_table.axes import heating_share
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._propagation.density_table.days import stacked_days
from orbitlife._sun.cycles import CYCLE_DAYS
from orbitlife._time import parse_time

# The minima before cycles 23, 24 and 25, by SILSO.
_MINIMA_MJD = [int(parse_time(day)) for day in ("1996-08-01", "2008-12-01", "2019-12-01")]
# Table A-1 of ECSS-E-ST-10-04C, known to us second-hand, has 140 months of 30 days.
_ECSS_CYCLE_DAYS = 4200


@dataclass(frozen=True)
class FixedSun:
    """`days` returns rows as `daily_indices` gives them, for whole MJDs."""

    label: str
    days: Callable[[Integers], NDArray[np.float32]]


def constant_sun(f107_sfu: float, ap: float) -> FixedSun:
    row = stacked_days(f107_sfu, f107_sfu, heating_share(ap))
    return FixedSun(f"constant F10.7 {f107_sfu:g}, Ap {ap:g}", lambda mjd: np.tile(row, (len(mjd), 1)))


def repeated_cycle_23(record: SpaceWeather, start_mjd: float) -> FixedSun | None:
    """Return cycle 23 over and over, from the last minimum before `start_mjd`; None if not yet recorded."""
    first, end = _MINIMA_MJD[0], _MINIMA_MJD[0] + _ECSS_CYCLE_DAYS
    if record.first_mjd > first or record.end_mjd < end:
        return None
    cycle = daily_indices(record)[first - record.first_mjd : end - record.first_mjd]
    origin = max((mjd for mjd in _MINIMA_MJD if mjd <= start_mjd), default=first)
    return FixedSun("cycle 23 repeated", lambda mjd: cycle[(mjd - origin) % len(cycle)])


def msafe_suns(outlook: Outlook) -> list[FixedSun]:
    """Return the 95, 50 and 5 % curves, with their last eleven years repeated; none for another outlook."""
    if outlook.high is None or outlook.low is None:
        return []
    return [
        _curve(f"MSAFE {percent} %", curve)
        for percent, curve in ((95, outlook.high), (50, outlook), (5, outlook.low))
    ]


def _curve(label: str, curve: Outlook) -> FixedSun:
    def days(mjd: Integers) -> NDArray[np.float32]:
        folded = np.where(mjd > curve.mjd[-1], curve.mjd[-1] - (curve.mjd[-1] - mjd) % CYCLE_DAYS, mjd)
        flux_sfu, ap = np.interp(folded, curve.mjd, curve.f107_sfu), np.interp(folded, curve.mjd, curve.ap)
        return stacked_days(flux_sfu, flux_sfu, heating_share(ap))

    return FixedSun(label, days)
