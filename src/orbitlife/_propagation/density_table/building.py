"""A cached fit of the density model, for propagations that would call it millions of times.

ln ρ is a global profile (altitude, mean flux, daily flux, ap) plus a pattern over latitude, local time and
season. Longitude and universal time are averaged out, as they are for any orbit over a day.
"""

import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pymsis
from numpy.typing import NDArray

from orbitlife._arrays import Floats
from orbitlife._environment.atmosphere import DensityModel, model_air
from orbitlife._environment.weather import RADIO_BURST_SFU, SpaceWeather
from orbitlife._files.atomic import replacing
from orbitlife._locations import cache_folder
from orbitlife._progress import announce
from orbitlife._propagation.density_table import axes
from orbitlife._propagation.density_table.days import stacked_days

_YEAR_START_MJD = 59580.0
# Mean flux, daily flux, ap and altitude: where the model is called, and what splines refine that to.
_PROFILE_CALLS = (7, 5, 6, 36)
_PROFILE_SHAPE = (33, 19, 17, 189)
_PROFILE_POINTS = 34
# Mean flux, ap and altitude.
_PATTERN_CALLS = (6, 5, 17)
_PATTERN_SHAPE = (16, 9, 49)
_PATTERN_POINTS = 1597
# Mean flux and ap, below the floor, where they matter little.
_LOW_PATTERN_CALLS = (2, 4)
_REMEMBERED_SLOTS = 20  # The model reads 57 hours of three-hourly ap.
_STORM_MEMORY_SLOTS = 2.6  # Its air remembers a storm for about eight hours.


class DensityTable(NamedTuple):
    profile: NDArray[np.float32]
    pattern: NDArray[np.float32]


@cache
def density_table(model: DensityModel) -> DensityTable:
    """Return the table. It is built on first use, in a few seconds, and kept in the cache folder."""
    from filelock import FileLock

    recipe = Path(__file__).read_bytes() + Path(axes.__file__).read_bytes() + pymsis.__version__.encode()
    path = cache_folder() / f"density-{model}-{hashlib.sha256(recipe).hexdigest()[:16]}.npz"
    if (table := _stored(path)) is not None:
        return table
    with FileLock(path.with_suffix(".lock")):
        if (table := _stored(path)) is None:
            announce(f"tabulating the density of {model}, on first use only")
            table = _build(model)
            with replacing(path) as scratch, scratch.open("wb") as stream:
                np.savez(stream, profile=table.profile, pattern=table.pattern)
        return table


def daily_indices(weather: SpaceWeather) -> NDArray[np.float32]:
    """Return a row for each day: the previous day's flux, the mean flux, the geomagnetic heating, and zero.

    The last column is the logarithm of a factor on the density, for callers to fill.
    """
    flux = weather.flux_sfu
    return stacked_days(np.append(flux[:1], flux[:-1]), weather.mean_flux_sfu, _daily_heating(weather))


def _daily_heating(weather: SpaceWeather) -> Floats:
    lag = np.exp(-np.arange(_REMEMBERED_SLOTS) / _STORM_MEMORY_SLOTS)
    slots = np.concatenate([np.full(len(lag) - 1, weather.ap_slots[0]), weather.ap_slots])
    return np.convolve(axes.heating_share(slots), lag / lag.sum(), "valid").reshape(-1, 8).mean(axis=1)


def _stored(path: Path) -> DensityTable | None:
    from zipfile import BadZipFile

    try:
        with np.load(path) as stored:
            return DensityTable(stored["profile"], stored["pattern"])
    except (OSError, ValueError, EOFError, BadZipFile):
        return None


def _build(model: DensityModel) -> DensityTable:
    flux, excess, ap, altitude = _shares(_PROFILE_CALLS)
    calls = _ln_density(model, _lattice(_PROFILE_POINTS), flux, excess, ap, axes.altitude_at(altitude))
    profile = _refined(calls.mean(axis=-1), _PROFILE_SHAPE)

    flux, ap, altitude = _shares(_PATTERN_CALLS)
    high = _pattern(model, flux, ap, axes.altitude_at(altitude), 0.0)
    flux, ap, depth = _shares((*_LOW_PATTERN_CALLS, axes.LOW_LEVELS))
    low_km = axes.LOWEST_KM - depth * axes.LOW_STEP_KM * (axes.LOW_LEVELS - 1)
    low = _pattern(model, flux, ap, low_km, axes.LN_BELOW_FLOOR[: axes.LOW_LEVELS, None])
    pattern = [_refined(high, _PATTERN_SHAPE), _refined(low, _PATTERN_SHAPE[:2])]
    return DensityTable(profile.astype(np.float32), np.concatenate(pattern, axis=2).astype(np.float32))


def _pattern(
    model: DensityModel, flux: Floats, ap: Floats, altitude_km: Floats, ln_below: Floats | float
) -> Floats:
    """Return the weights of the seasons' harmonics in what the profile and `ln_below` leave out."""
    points, steady = _lattice(_PATTERN_POINTS), np.full_like(flux, axes.excess_share(100, 100))
    floored_km = np.maximum(altitude_km, axes.LOWEST_KM)
    profile = _ln_density(model, _lattice(_PROFILE_POINTS), flux, steady, ap, floored_km)
    calls = _ln_density(model, points, flux, steady, ap, altitude_km)
    calls -= profile.mean(axis=-1, keepdims=True) + ln_below
    design = _design(*points)
    pattern = calls @ np.linalg.pinv(design).T
    # What the fit leaves out raises the mean of the density above that of its logarithm.
    fitted = np.exp(pattern @ design.T)
    pattern[..., 0] += np.log(np.exp(calls).mean(axis=-1) / fitted.mean(axis=-1))
    return pattern


def _shares(shape: tuple[int, ...]) -> tuple[Floats, ...]:
    return np.meshgrid(*(np.linspace(0, 1, size) for size in shape), indexing="ij")


def _lattice(count: int) -> tuple[Floats, Floats, Floats]:
    """Return times, longitudes and latitudes spread evenly over a year, a day and the globe."""
    index = np.arange(count) + 0.5
    sine, hour, day, time_of_day = (
        index / count,
        *(index * step % 1 for step in (0.618034, 0.414214, 0.302776)),
    )
    mjd = _YEAR_START_MJD + np.floor(day * 365) + time_of_day
    return mjd, (hour - time_of_day) % 1 * 360, np.degrees(np.arcsin(2 * sine - 1))


def _design(mjd: Floats, longitude_deg: Floats, latitude_deg: Floats) -> Floats:
    hour_angle = np.radians(longitude_deg) + 2 * np.pi * (mjd % 1 - 0.5)
    latitude, sun = np.radians(latitude_deg), axes.mean_sun_rad(mjd)
    place = axes.harmonics(
        np.cos(latitude) * np.cos(hour_angle), np.cos(latitude) * np.sin(hour_angle), np.sin(latitude)
    )
    return np.column_stack(
        [season * term for season in axes.seasons(np.cos(sun), np.sin(sun)) for term in place]
    )


def _ln_density(
    model: DensityModel,
    points: tuple[Floats, Floats, Floats],
    flux: Floats,
    excess: Floats,
    ap: Floats,
    altitude_km: Floats,
) -> Floats:
    """Return the model at every point, for every node of a grid of shares and altitudes."""
    mean_sfu = axes.flux_at(flux)
    nodes = [
        altitude_km,
        np.minimum(axes.daily_flux_at(excess, mean_sfu), RADIO_BURST_SFU),
        mean_sfu,
        axes.ap_at(ap),
    ]
    slabs = []
    for slab in range(len(flux)):
        *inputs, steady = (
            array.ravel()
            for array in np.broadcast_arrays(*points, *(node[slab, ..., None] for node in nodes))
        )
        air = model_air(model, *inputs, np.repeat(steady[:, None], 7, axis=1))  # type: ignore[call-arg]
        slabs.append(np.log(air.density_kg_m3))
    return np.reshape(slabs, (*flux.shape, -1))


def _refined(values: Floats, shape: tuple[int, ...]) -> Floats:
    from scipy.interpolate import CubicSpline

    for axis, size in enumerate(shape):
        values = CubicSpline(np.linspace(0, 1, values.shape[axis]), values, axis=axis)(
            np.linspace(0, 1, size)
        )
    return np.ascontiguousarray(values)
