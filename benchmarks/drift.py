"""Measure how the density model's error wanders, in years that no forecast is scored on.

python benchmarks/drift.py SW-All.csv HISTORY...
"""

import sys

import numpy as np
from scipy.optimize import curve_fit

from orbitlife._ballistic.cleaning import cleaned_intervals
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.network import fit_network
from orbitlife._elements.reader import read_elements
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._propagation.averaged.tracks import observed_inputs
from orbitlife._time import parse_time

# Earlier sets are too noisy.
FIRST_MJD, END_MJD = parse_time("1979-01-01"), parse_time("2022-07-01")
# Where an object spends its last months.
ALTITUDE_KM = 400.0
LAGS_DAYS = np.unique(np.geomspace(8, 2000, 40).astype(int))


def mean_square_change(lag_days: np.ndarray, *parts: float) -> np.ndarray:
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return sum(-2 * spread**2 * np.expm1(-lag_days / memory_days) for spread, memory_days in pairs)


def main(weather_path: str, *histories: str) -> None:
    sets, inputs = (
        read_elements(histories).sets,
        observed_inputs(Atmosphere(read_space_weather(weather_path))),
    )
    intervals = cleaned_intervals(link_sets(sets[linkable(sets, FIRST_MJD, END_MJD)], inputs))
    correction = fit_network(intervals, {}, time_step_days=4.0).correction
    mjd = np.arange(correction.mjd[0], correction.mjd[-1])
    error = correction.at(mjd, np.full(len(mjd), ALTITUDE_KM))
    changes = [np.mean((error[lag:] - error[:-lag]) ** 2) for lag in LAGS_DAYS]
    parts = curve_fit(mean_square_change, LAGS_DAYS, changes, [0.1, 30, 0.1, 1000], bounds=(0, 4000))[0]
    for spread, memory_days in parts.reshape(2, 2):
        print(f"spread {spread:.3f}, memory {memory_days:.0f} days")


if __name__ == "__main__":
    main(*sys.argv[1:])
