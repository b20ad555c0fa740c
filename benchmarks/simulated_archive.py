"""A simulated archive with a set of every object on every day. It is for timing only."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.averaged.tracks import drag_integrals, observed_inputs
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._simulation.population import FIRST_ID, as_sets
from orbitlife._time import format_date

# Deciles of altitude, roughly those of the low orbits in 2025. A quarter of the objects hold their orbit.
DECILES_KM = [400, 480, 535, 550, 570, 680, 780, 850, 960, 1200, 1600]
HOLDING_SHARE, HOLDING_BELOW_KM = 0.6, 580
DAYS_PER_RATE, NOISE_M, LOWEST_KM = 4, 3.0, 250
TEMPLATE = (
    b"1 00000U          00000.00000000  .00000000  00000+0  10000-3 0  9990\n"
    b"2 00000 000.0000 000.0000 0000000 000.0000 000.0000 00.00000000000000\n"
)


def daily_texts(objects: int, days: int, end_mjd: int, per_day: int = 1) -> Iterator[bytes]:
    """Yield `per_day` two-line sets of each object, for each of the days before `end_mjd`."""
    random, inputs = np.random.default_rng(0), observed_inputs(Atmosphere(read_space_weather()))
    altitude_km = np.interp(random.random(objects), np.linspace(0, 1, 11), DECILES_KM)
    holding = (altitude_km < HOLDING_BELOW_KM) & (random.random(objects) < HOLDING_SHARE)
    beta_m2_kg = random.lognormal(np.log(np.where(altitude_km < 600, 0.015, 0.1)), 0.8) * ~holding
    orbits = MeanElements(
        end_mjd - days + random.random(objects) / per_day,
        EARTH_RADIUS_M + 1e3 * altitude_km,
        np.where(altitude_km < 600, 0.002, 0.015) * random.random(objects),
        np.radians(random.choice([43, 53, 65, 74, 82, 98], objects)),
        *random.uniform(0, 2 * np.pi, (3, objects)),
    )
    ids = np.arange(FIRST_ID, FIRST_ID + objects)
    for day in range(days):
        if day % DAYS_PER_RATE == 0:
            drag_m = drag_integrals(inputs, orbits, orbits.coasted(orbits.mjd + DAYS_PER_RATE)).drag_m
            fall_m = np.minimum(beta_m2_kg * drag_m / DAYS_PER_RATE, 20e3)
        texts = []
        for _ in range(per_day):
            sets = as_sets(replace(orbits, sma_m=orbits.sma_m + random.normal(0, NOISE_M, len(ids))))
            sets["norad_id"] = ids
            texts.append(_two_lines(sets))
            orbits = replace(orbits, sma_m=orbits.sma_m - fall_m / per_day).coasted(orbits.mjd + 1 / per_day)
        yield b"".join(texts)
        up = orbits.altitude_km > LOWEST_KM
        orbits, ids, beta_m2_kg, fall_m = orbits[up], ids[up], beta_m2_kg[up], fall_m[up]


def write_weather(path: Path, end_mjd: int) -> None:
    """Write a steady Sun from the end of the shipped indices on."""
    rows = [f"{format_date(mjd)},{'8,' * 8}140,OBS\n" for mjd in range(read_space_weather().end_mjd, end_mjd)]
    path.write_text(
        "DATE,"
        + "".join(f"AP{slot}," for slot in range(1, 9))
        + "F10.7_OBS,F10.7_DATA_TYPE\n"
        + "".join(rows)
    )


def _two_lines(sets: np.ndarray) -> bytes:
    """Return what `format_tle` would, near enough, at a speed that suits ten million sets."""
    text = np.tile(np.frombuffer(TEMPLATE, np.uint8), (len(sets), 1))
    year = sets["epoch"].astype("M8[Y]")
    day = (sets["epoch"] - year) / np.timedelta64(1, "D") + 1
    angles = {78: "inclination_deg", 87: "raan_deg", 104: "arg_perigee_deg", 113: "mean_anomaly_deg"}
    # By first column: the value, and its digits before and after the point.
    fields = {column: (sets[name] % 360, 3, 4) for column, name in angles.items()}
    fields |= dict.fromkeys((2, 72), (sets["norad_id"], 5, 0))
    fields |= {18: ((year.astype(int) + 1970) % 100, 2, 0), 20: (day, 3, 8)}
    fields |= {96: (sets["eccentricity"] * 1e7, 7, 0), 122: (sets["mean_motion_rev_day"], 2, 8)}
    for first, (values, whole, decimals) in fields.items():
        number = (values * 10**decimals).astype(np.int64)
        for column in reversed(
            [*range(first, first + whole), *range(first + whole + 1, first + whole + 1 + decimals)]
        ):
            number, digit = np.divmod(number, 10)
            text[:, column] = ord("0") + digit
    worth = np.zeros(256, np.uint8)
    worth[ord("0") : ord("9") + 1], worth[ord("-")] = range(10), 1
    for first in (0, 70):
        text[:, first + 68] = ord("0") + worth[text[:, first : first + 68]].sum(axis=1) % 10
    return text.tobytes()
