"""The averaged method against Cowell's over five years, on a seeded sweep of very eccentric orbits.

python benchmarks/transfer_sweep.py [--seeds N] [--family NAME]... [--cache FOLDER]

Cowell's method needs several seconds for an orbit, so `--cache` keeps its results for the next run.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.propagate import propagate, rough_elements

sys.path.append(str(Path(__file__).parents[1] / "tests/reference"))
from transfer_orbits import FAMILIES, swept_orbit

ATMOSPHERE = Atmosphere(read_space_weather())
DAYS = 5 * DAYS_PER_YEAR
END_ALTITUDE_KM = 80.0
# In the last hundredth of a life, an error in time of no weight is a large one in height.
COMPARED_SHARE_OF_LIFE = 0.99
# Each orbit is flown again with this much more β. Where that moves it further than the error, it is near a
# resonance or its end.
PROBE = 0.02


def cowell(family: str, seed: int, cache: Path | None) -> tuple[np.ndarray, np.ndarray, float]:
    """Return times, the mean perigee at each, and the life in days or infinity."""
    path = cache / f"{family}-{seed}.npz" if cache else None
    if path and path.exists():
        with np.load(path) as stored:
            return stored["mjd"], stored["perigee_km"], float(stored["life"])
    flown = propagate(*swept_orbit(family, seed), ATMOSPHERE, DAYS, "cowell", None, END_ALTITUDE_KM)
    life = flown.reentry_days or np.inf
    if path:
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(path, mjd=flown.mjd, perigee_km=flown.perigee_km, life=life)
    return flown.mjd, flown.perigee_km, life


def compare(family: str, seed: int, cache: Path | None) -> str:
    """Return a row of the table."""
    start, body = swept_orbit(family, seed)
    mjd, perigee_km, life = cowell(family, seed, cache)
    ours, probed = (
        propagate(start, each, ATMOSPHERE, DAYS, "averaged", None, END_ALTITUDE_KM)
        for each in (body, replace(body, beta_m2_kg=(1 + PROBE) * body.beta_m2_kg))
    )
    our_life, probed_life = ours.reentry_days or np.inf, probed.reentry_days or np.inf
    kept = mjd - start.mjd <= COMPARED_SHARE_OF_LIFE * min(life, our_life)
    our_km, probed_km = (np.interp(mjd[kept], each.mjd, each.perigee_km) for each in (ours, probed))
    orbit = rough_elements(start)
    cells = [f"{family} {seed}", f"{orbit.perigee_km:,.0f} × {orbit.apogee_km:,.0f}"]
    cells += [
        f"{np.degrees(orbit.inclination_rad):.0f}",
        f"{body.beta_m2_kg:.3f}",
        f"{np.ptp(perigee_km[kept]):,.0f}",
    ]
    cells += [f"{np.abs(our_km - perigee_km[kept]).max():.2f}", f"{np.abs(probed_km - our_km).max():.2f}"]
    if np.isfinite([life, our_life]).any():
        cells += [
            f"{life:,.1f}",
            *(f"{100 * (a / b - 1):+.2f}" for a, b in ((our_life, life), (probed_life, our_life))),
        ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--family", action="append", choices=FAMILIES)
    parser.add_argument("--cache", type=Path)
    arguments = parser.parse_args()
    print(
        "| Orbit | km | i (°) | β | Perigee's range (km) | Its worst error | Its change with β | Life (days) "
        "| Its error (%) | Its change with β (%) |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name in arguments.family or FAMILIES:
        for number in range(arguments.seeds):
            print(compare(name, number, arguments.cache), flush=True)
