"""Reading the density table inside compiled code."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats
from orbitlife._environment.correction import DensityCorrection
from orbitlife._kernels import inner
from orbitlife._propagation.density_table import axes
from orbitlife._propagation.density_table.axes import (
    HARMONICS,
    HIGHEST_KM,
    LN_BELOW_FLOOR,
    LOW_LEVELS,
    LOW_STEP_KM,
    LOWEST_KM,
    SEASONS,
)
from orbitlife._propagation.vectors import Vector, turned

# The pattern follows the temperature, which a day's flux raises this much less than the mean flux does.
_DAILY_FLUX_WEIGHT = 0.35
# The index and the share of the way to the next, on the axes of mean flux, daily flux and heating.
WeatherCell = tuple[int, float, int, float, int, float]


class DensityInputs(NamedTuple):
    """The table, days of indices as `daily_indices` gives them, and the fields of a density correction."""

    profile: NDArray[np.float32]
    pattern: NDArray[np.float32]
    days: NDArray[np.float32]
    first_mjd: float
    correction_first_mjd: float
    correction_step_days: float
    correction_altitude_km: Floats
    correction: Floats
    correction_plane: Floats

    @property
    def density_correction(self) -> DensityCorrection:
        return DensityCorrection(*self[4:])


@inner
def _cell(share: float, size: int) -> tuple[int, float]:
    position = min(max(share, 0.0), 1.0) * (size - 1)
    index = min(int(position), size - 2)
    return index, position - index


@inner
def weather_cell(inputs: DensityInputs, flux: float, mean_flux: float, heating: float) -> WeatherCell:
    i, a = _cell(axes.flux_share(mean_flux), inputs.profile.shape[0])
    j, b = _cell(axes.excess_share(flux, mean_flux), inputs.profile.shape[1])
    k, c = _cell(heating, inputs.profile.shape[2])
    return i, a, j, b, k, c


@inner
def _altitude_cell(inputs: DensityInputs, altitude_km: float) -> tuple[int, float]:
    return _cell(axes.altitude_share(max(altitude_km, LOWEST_KM)), inputs.profile.shape[3])


@inner
def _ln_profile(inputs: DensityInputs, weather: WeatherCell, height: tuple[int, float]) -> float:
    i, a, j, b, k, c = weather
    level, up = height
    total = 0.0
    for corner in range(8):
        di, dj, dk = corner >> 2, (corner >> 1) & 1, corner & 1
        weight = (a if di else 1 - a) * (b if dj else 1 - b) * (c if dk else 1 - c)
        below = inputs.profile[i + di, j + dj, k + dk, level]
        total += weight * (below + up * (inputs.profile[i + di, j + dj, k + dk, level + 1] - below))
    return total


@inner
def ln_mean_density(inputs: DensityInputs, weather: WeatherCell, altitude_km: float) -> float:
    """Return the global profile at an altitude. It holds its value below the table's floor."""
    return _ln_profile(inputs, weather, _altitude_cell(inputs, altitude_km))


@inner
def ln_density(
    inputs: DensityInputs,
    weather: WeatherCell,
    altitude_km: float,
    low: Floats,
    high: Floats,
    blend: float,
    place: Vector,
) -> float:
    """Return it at a `place` from the mean Sun's meridian, between the pattern's terms at two heights."""
    profile = ln_mean_density(inputs, weather, altitude_km) + _ln_below_table(altitude_km)
    values = axes.harmonics(place[0], place[1], place[2])
    pattern = 0.0
    for term in range(HARMONICS):
        pattern += values[term] * (low[term] + blend * (high[term] - low[term]))
    return profile + pattern


@inner
def _ln_below_table(altitude_km: float) -> float:
    """Return what to add to `_ln_profile`, which holds its value below the table's floor."""
    if altitude_km >= LOWEST_KM:
        return 0.0
    level, down = _cell(
        (LOWEST_KM - altitude_km) / (LOW_STEP_KM * (len(LN_BELOW_FLOOR) - 1)), len(LN_BELOW_FLOOR)
    )
    return LN_BELOW_FLOOR[level] + down * (LN_BELOW_FLOOR[level + 1] - LN_BELOW_FLOOR[level])


@inner
def fill_pattern(
    inputs: DensityInputs,
    flux: float,
    mean_flux: float,
    heating: float,
    sun: tuple[float, float],
    altitude_km: float,
    terms: Floats,
) -> None:
    """Fill `terms` with the weight of each harmonic. `sun` is the cosine and sine of the mean Sun's angle."""
    i, a = _cell(
        axes.flux_share(mean_flux + _DAILY_FLUX_WEIGHT * (flux - mean_flux)), inputs.pattern.shape[0]
    )
    k, c = _cell(heating, inputs.pattern.shape[1])
    high_levels = inputs.pattern.shape[2] - LOW_LEVELS
    if altitude_km >= LOWEST_KM:
        level, up = _cell(axes.altitude_share(min(altitude_km, HIGHEST_KM)), high_levels)
    else:
        level, up = _cell((LOWEST_KM - altitude_km) / (LOW_STEP_KM * (LOW_LEVELS - 1)), LOW_LEVELS)
        level += high_levels
    s0, s1, s2, s3, s4 = axes.seasons(sun[0], sun[1])
    for term in range(HARMONICS):
        terms[term] = 0.0
    for corner in range(8):
        di, dk, dl = corner >> 2, (corner >> 1) & 1, corner & 1
        weight = (a if di else 1 - a) * (c if dk else 1 - c) * (up if dl else 1 - up)
        row = inputs.pattern[i + di, k + dk, level + dl]
        for term in range(HARMONICS):
            terms[term] += weight * (
                s0 * row[term]
                + s1 * row[HARMONICS + term]
                + s2 * row[2 * HARMONICS + term]
                + s3 * row[3 * HARMONICS + term]
                + s4 * row[(SEASONS - 1) * HARMONICS + term]
            )


@inner
def plane_factor(inputs: DensityInputs, sun: tuple[float, float], normal: Vector) -> float:
    """Return the correction's part for an orbit with this normal in the frame of date."""
    x, y, z = turned(normal, sun[0], -sun[1])
    total = 0.0
    for row, season in enumerate(axes.seasons(sun[0], sun[1])):
        for column, term in enumerate(axes.plane_terms(x, y, z)):
            total += inputs.correction_plane[row, column] * season * term
    return math.exp(total)


@inner
def span_weather(
    inputs: DensityInputs, start_mjd: float, end_mjd: float, altitude_km: float
) -> tuple[float, float, float, float]:
    """Return the means of the day's flux, the 81-day flux and the heating, and a factor on their density.

    The factor holds the correction, and the fact that density is not linear in the indices.
    """
    height = _altitude_cell(inputs, altitude_km)
    knots = inputs.correction_altitude_km
    knot = 0
    while knot < len(knots) - 2 and knots[knot + 1] < altitude_km:
        knot += 1
    higher = min(max((altitude_km - knots[knot]) / (knots[knot + 1] - knots[knot]), 0.0), 1.0)
    correction_days = inputs.correction_step_days * (len(inputs.correction) - 1)

    flux = mean_flux = heating = density = 0.0
    mjd = start_mjd
    while mjd < end_mjd:
        until = min(math.floor(mjd) + 1.0, end_mjd)
        weight = (until - mjd) / (end_mjd - start_mjd)
        day = inputs.days[min(max(int(mjd - inputs.first_mjd), 0), len(inputs.days) - 1)]
        flux += weight * day[0]
        mean_flux += weight * day[1]
        heating += weight * day[2]
        row, later = _cell(
            ((mjd + until) / 2 - inputs.correction_first_mjd) / correction_days, len(inputs.correction)
        )
        before = inputs.correction[row, knot] * (1 - higher) + inputs.correction[row, knot + 1] * higher
        after = (
            inputs.correction[row + 1, knot] * (1 - higher) + inputs.correction[row + 1, knot + 1] * higher
        )
        ln_day = _ln_profile(
            inputs, weather_cell(inputs, float(day[0]), float(day[1]), float(day[2])), height
        )
        density += weight * math.exp(ln_day + day[3] + before + later * (after - before))
        mjd = until
    ln_of_means = _ln_profile(inputs, weather_cell(inputs, flux, mean_flux, heating), height)
    return flux, mean_flux, heating, density * math.exp(-ln_of_means)
