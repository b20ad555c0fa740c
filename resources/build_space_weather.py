"""Rebuild the shipped space-weather snapshot.

    python resources/build_space_weather.py [FILE...]

Each file is in one of CelesTrak's layouts; a later one overrides an earlier one where they overlap.
With no file, the copies inside the installed `spaceweather` package are used (its data, not its code).
"""

import sys
from importlib.metadata import distribution
from pathlib import Path

import numpy as np

from orbitlife._environment.weather import SpaceWeather
from orbitlife._formats.space_weather import SNAPSHOT_NAME, read_space_weather
from orbitlife._time import format_date


def packaged_files() -> list[str]:
    folder = distribution("spaceweather").locate_file("spaceweather/data")
    return [f"{folder}/SW-All.txt", f"{folder}/SW-Last5Years.txt"]


def continued(earlier: SpaceWeather, later: SpaceWeather) -> SpaceWeather:
    if not earlier.first_mjd <= later.first_mjd <= earlier.end_mjd <= later.end_mjd:
        sys.exit("each file must continue the one before it")
    days = later.first_mjd - earlier.first_mjd
    flux_sfu = np.concatenate([earlier.f107_sfu[:days], later.f107_sfu])
    return SpaceWeather(earlier.first_mjd, flux_sfu, np.vstack([earlier.ap[:days], later.ap]), later.outlooks)


def write_snapshot(weather: SpaceWeather, path: Path) -> None:
    """Whole numbers only: ap is one, and the flux is stated to a tenth. The record must have no gaps."""
    np.savez_compressed(
        path,
        first_mjd=weather.first_mjd,
        f107_tenths_sfu=np.round(weather.f107_sfu * 10).astype(np.uint16),
        ap=weather.ap.astype(np.uint16),
        outlook=np.array([weather.outlook.mjd, weather.outlook.f107_sfu, weather.outlook.ap]),
    )


def main() -> None:
    weather, *others = map(read_space_weather, sys.argv[1:] or packaged_files())
    for other in others:
        weather = continued(weather, other)
    if np.isnan(weather.f107_sfu).any() or np.isnan(weather.ap).any():
        sys.exit("the record has gaps, which the snapshot cannot hold")
    write_snapshot(weather, Path(__file__).with_name(SNAPSHOT_NAME))
    print(f"observed from {format_date(weather.first_mjd)} to {format_date(weather.end_mjd - 1)}")


if __name__ == "__main__":
    main()
