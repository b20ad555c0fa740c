"""The Sun's ensemble by itself, replayed on the sunspot record from earlier cycles only."""

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._sun.cycles import known_cycles, measure_cycles
from orbitlife._sun.long_record import LongRecord

SPANS_YEARS = (1, 5, 11)
_LEAST_CYCLES = 8
# No divisor of a year or of a cycle, so that the starts meet every phase.
_STEP_MONTHS = 7


def sun_ranks(mjd: Floats, sunspots: Floats, step_months: int = _STEP_MONTHS) -> dict[int, Floats]:
    """Return, for each span and start, the share of members with fewer sunspots than the Sun had."""
    ranks: dict[int, list[float]] = {years: [] for years in SPANS_YEARS}
    simulated, cycles_known = None, _LEAST_CYCLES - 1
    for month in range(step_months, len(sunspots), step_months):
        known = known_cycles(measure_cycles(mjd[:month], sunspots[:month]), mjd[month])
        if len(known) > cycles_known:
            simulated, cycles_known = LongRecord(known), len(known)
        if simulated is None:
            continue
        later = (
            simulated.continuations(np.sqrt(sunspots[month % 3 : month].reshape(-1, 3).mean(axis=1)))[1] ** 2
        )
        for years in (each for each in SPANS_YEARS if month + 12 * each <= len(sunspots)):
            true = sunspots[month : month + 12 * years].mean()
            ranks[years].append(np.mean(later[:, : 4 * years].mean(axis=1) < true))
    return {years: np.array(found) for years, found in ranks.items() if found}


def score_sun(ranks: dict[int, Floats]) -> list[dict[str, object]]:
    """Return a row for each span: how often the true mean lay below, within and above the 90 % band."""
    return [
        {
            "years": years,
            "starts": len(rank),
            "below_percent": 100 * np.mean(rank < 0.05),
            "coverage_percent": 100 * np.mean((rank >= 0.05) & (rank <= 0.95)),
            "above_percent": 100 * np.mean(rank > 0.95),
        }
        for years, rank in ranks.items()
    ]
