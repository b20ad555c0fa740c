"""Score the Sun's ensemble, with and without an outlook's pull, against NASA's MSAFE outlooks.

python benchmarks/sun.py SW-All.csv MSAFE_FOLDER
"""

import sys
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from orbitlife._formats.outlooks import read_msafe
from orbitlife._formats.solar_cycles import shipped_cycles
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.density_table.building import daily_indices
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._sun.ensemble import SunEnsemble
from orbitlife._time import parse_time

SPANS_DAYS = (30, 100, 365, 1096, 1826, 2922)
MEMBERS = 200
DAYS_AFTER_ISSUE = 14  # an outlook is out by the middle of its month
PERIODS = ((1999, 2026), (1999, 2008), (2009, 2019), (2020, 2026))


def summary(members: np.ndarray) -> list[float]:
    return [members.mean(), *np.percentile(members, [5, 95])]


def main(weather_path: str, folder: str) -> None:
    weather, scores = read_space_weather(weather_path), defaultdict(list)
    recorded = day_columns(daily_indices(weather))
    for seed, outlook in enumerate(sorted(read_msafe([Path(folder)]), key=lambda each: each.issued_mjd)):
        start = int(outlook.issued_mjd) + DAYS_AFTER_ISSUE
        spans = [days for days in SPANS_DAYS if start + days < min(weather.end_mjd, outlook.mjd[-1])]
        if not spans:
            continue
        alone, pulled = (
            SunEnsemble(
                replace(weather.known_at(start), outlooks=outlooks), shipped_cycles(), MEMBERS, seed
            ).days(np.arange(MEMBERS), start + 1, start + 1 + spans[-1])
            for outlooks in ((), (outlook,))
        )
        for days in spans:
            # A row holds the flux of the day before.
            mjd = start + np.arange(days)
            rows = mjd + 1 - weather.first_mjd
            flux_sfu, heating = recorded.flux_sfu[rows].mean(), recorded.heating[rows].mean()
            curves = outlook, outlook.low, outlook.high
            for name, true, stated in (
                ("flux, alone", flux_sfu, summary(alone[:, :days, 0].mean(axis=1))),
                ("flux, pulled", flux_sfu, summary(pulled[:, :days, 0].mean(axis=1))),
                ("flux, MSAFE", flux_sfu, [np.interp(mjd, c.mjd, c.f107_sfu).mean() for c in curves]),
                ("heating", heating, summary(alone[:, :days, 2].mean(axis=1))),
            ):
                scores[days, name].append([start, *np.log(np.divide(stated, true))])

    print("| Starts | Days | Forecast | Cases | Bias (%) | Rms error (%) | 90 % band holds (%) |")
    for first, last in PERIODS:
        for (days, name), found in scores.items():
            start, error, low, high = np.transpose(found)
            chosen = (start >= parse_time(f"{first}-01-01")) & (start < parse_time(f"{last + 1}-01-01"))
            if chosen.any():
                error, held = 100 * error[chosen], 100 * ((low <= 0) & (high >= 0))[chosen]
                figures = f"{error.mean():.1f} | {np.sqrt(np.mean(error**2)):.1f} | {held.mean():.0f}"
                print(f"| {first}-{last} | {days} | {name} | {len(error)} | {figures} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
