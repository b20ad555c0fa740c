"""Each member's density at fixed heights over time, and the pace that it sets along a known path.

*Exposure* is the time integral of β times the density, relative to a typical day's at that height.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Flags, Floats, Integers
from orbitlife._constants import DAYS_PER_YEAR, EARTH_RADIUS_M
from orbitlife._kernels import kernel
from orbitlife._propagation.averaged.tracks import drag_integrals
from orbitlife._propagation.density_table import axes
from orbitlife._propagation.density_table.lookup import DensityInputs, weather_cell
from orbitlife._propagation.mean_elements import MeanElements
from orbitlife._time import J2000_MJD

Days = NDArray[np.float32]

TYPICAL_DAY = (135.0, 135.0, float(axes.heating_share(12.0)), 0.0)  # about the means since 1957
# Relative densities change slowly with height. Between these they are linear to under 1 %.
_HEIGHTS_KM = np.array([130.0, 180, 230, 280, 335, 390, 450, 520, 600, 700, 850, 1200])
_HEIGHTS = len(_HEIGHTS_KM)
_BIN_SHARE = 0.04  # a bin's length over its distance from the present
_QUARTER_DAYS = 91  # the step of the simulated cycles; bins grow past it only at `_FAR_BIN_SHARE`
_FAR_BIN_SHARE = 0.015
_WIDEST_PAST_BIN_DAYS = 2  # brief lives start at any time in the past
_SAMPLES_PER_BIN = 12  # a longer bin takes only some of its days
_LONGEST_STRIDE_DAYS = 11  # which must not keep step with the Sun's rotation
_SEASON_SAMPLES = 18
# Bins are filled a block at a time, and only for the members still up. Later blocks are as long as the last.
_BLOCK_EDGES_DAYS = np.array([0, 128, 550, 2200, 5500, 11000, 18000])
_PAST_BLOCK_DAYS = 512
_DAYS_AT_ONCE = 100_000  # of all members together, so that they stay in the processor's cache
_BULGE_FROM_KM = (450.0, 650.0)  # lower down, its effect depends more on the plane than on the Sun
_INCLINED_ORBIT_RAD = 1.2  # about the mean of the low orbits
_FLAT_ORBIT_RAD = 0.4  # it passes through all local times, whatever its node


class Path(NamedTuple):
    """A fall's points: the exposure that it takes to reach each, and the `level` of the air before each."""

    exposure: Floats
    level: Floats


class Schedule(NamedTuple):
    """β and C_R·A/m in each piece of a fall, and the days from its start to the piece's end."""

    until_days: Floats
    beta_m2_kg: Floats
    radiation_m2_kg: Floats


class _Block(NamedTuple):
    """`density` is by height, air and bin, the order of reading. Its last air is the members' mean Sun's."""

    edges_mjd: Integers
    density: NDArray[np.float32]
    filled: Flags
    common: Floats


class Exposure:
    """`days` gives some of the `airs` members' indices between two MJDs, and `mean_days` their mean's."""

    def __init__(
        self,
        inputs: DensityInputs,
        present_mjd: int,
        airs: int,
        days: Callable[[Integers, int, int], Days],
        mean_days: Callable[[int, int], Days],
    ) -> None:
        self._inputs, self._present_mjd, self._airs = inputs, present_mjd, airs
        self._days, self._mean_days = days, mean_days
        self._blocks: dict[int, _Block] = {}
        self._season = _seasonal_factors(inputs)
        place = axes.altitude_share(_HEIGHTS_KM) * (inputs.profile.shape[-1] - 1)
        below, up = place.astype(int), place % 1
        ln_density = (1 - up) * inputs.profile[..., below] + up * inputs.profile[..., below + 1]
        ln_density += _ln_orbit_over_profile(inputs, ln_density)[:, None, None]
        i, _, j, _, k, _ = weather_cell(inputs, *TYPICAL_DAY[:3])
        self._table = np.ascontiguousarray(np.exp(ln_density - ln_density[i, j, k]), np.float32)

    @staticmethod
    def level(height_km: Floats) -> Floats:
        return np.interp(height_km, _HEIGHTS_KM, np.linspace(0, _HEIGHTS - 1.000001, _HEIGHTS))

    def bin_days(self, mjd: float) -> int:
        days = mjd - self._present_mjd
        widest = _WIDEST_PAST_BIN_DAYS if days < 0 else max(_QUARTER_DAYS, int(_FAR_BIN_SHARE * days))
        return min(max(int(_BIN_SHARE * abs(days)), 1), widest)

    def under_mean_sun(self, mjd: Floats, level: Floats) -> Floats:
        """Return the exposure for β = 1 m²/kg from each of some times to the next, at a level for each."""
        total = np.zeros(len(level))
        for block in self._blocks_between(mjd[0], mjd[-1]):
            _add_exposure(block.density[:, -1].copy(), block.edges_mjd, mjd, level, total)
        return total

    def follow(
        self,
        path: Path,
        schedule: Schedule,
        members: Integers,
        factors: Floats,
        start_mjd: Floats,
        end_mjd: float,
    ) -> tuple[Floats, Floats]:
        """Return when members with these `factors` on β pass each point, and their exposure at the end.

        A point that is not reached has an infinite time.
        """
        passed_mjd = np.full((len(members), len(path.exposure)), np.inf)
        exposure, airs = np.zeros(len(members)), members % self._airs
        next_point = np.zeros(len(members), int)
        for block in self._blocks_between(start_mjd.min(), end_mjd):
            self._fill(block, airs[next_point < len(path.exposure)])
            state = airs, factors, start_mjd, exposure, next_point, passed_mjd
            _follow(block.density, block.edges_mjd, path, schedule, *state, float(end_mjd))
            if next_point.min() == len(path.exposure):
                break
        return passed_mjd, exposure

    def _blocks_between(self, first_mjd: float, end_mjd: float) -> Iterator[_Block]:
        days = math.floor(first_mjd) - self._present_mjd
        while True:
            if days < 0:
                length = _PAST_BLOCK_DAYS
                days -= days % length
            elif days >= _BLOCK_EDGES_DAYS[-1]:
                length = int(np.diff(_BLOCK_EDGES_DAYS)[-1])
                days -= (days - _BLOCK_EDGES_DAYS[-1]) % length
            else:
                index = np.searchsorted(_BLOCK_EDGES_DAYS, days, side="right")
                days, length = _BLOCK_EDGES_DAYS[index - 1], np.diff(_BLOCK_EDGES_DAYS)[index - 1]
            if days not in self._blocks:
                self._blocks[days] = self._new_block(self._present_mjd + days, length)
            yield self._blocks[days]
            if self._present_mjd + (days := days + length) >= end_mjd:
                return

    def _new_block(self, first_mjd: int, days: int) -> _Block:
        edges = [first_mjd]
        while edges[-1] < first_mjd + days:
            edges.append(min(edges[-1] + self.bin_days(edges[-1]), first_mjd + days))
        edges_mjd = np.array(edges)
        # What all members share: the seasons, and the correction.
        mjd = (
            edges_mjd[:-1]
            + np.diff(edges_mjd) * (np.arange(_SEASON_SAMPLES)[:, None] + 0.5) / _SEASON_SAMPLES
        )
        ln_common = axes.seasons_at(mjd) @ self._season
        ln_common += self._inputs.density_correction.at(mjd[..., None], _HEIGHTS_KM)
        density = np.empty((_HEIGHTS, self._airs + 1, len(edges) - 1), np.float32)
        block = _Block(edges_mjd, density, np.zeros(self._airs, bool), np.exp(ln_common).mean(axis=0))
        self._average(block, np.array([self._airs]), self._mean_days(edges[0], edges[-1])[None])
        return block

    def _fill(self, block: _Block, airs: Integers) -> None:
        if len(missing := airs[~block.filled[airs]]):
            missing = np.unique(missing)
            first_mjd, end_mjd = block.edges_mjd[[0, -1]]
            for part in np.array_split(missing, 1 + len(missing) * (end_mjd - first_mjd) // _DAYS_AT_ONCE):
                self._average(block, part, self._days(part, first_mjd, end_mjd))
            block.filled[missing] = True

    def _average(self, block: _Block, rows: Integers, days: Days) -> None:
        _average_density(self._inputs, self._table, block, rows, days, np.empty(_HEIGHTS, np.float32))


def _ln_orbit_over_profile(inputs: DensityInputs, ln_profile: Floats) -> Floats:
    """Return how an orbit's drag departs from the global profile, for each of its mean fluxes and heights.

    The day's bulge grows with the Sun's activity, most where oxygen gives way to helium.
    """
    days = J2000_MJD + DAYS_PER_YEAR * np.arange(4) / 4
    grids = np.meshgrid(days, np.arange(3) * np.pi / 3, EARTH_RADIUS_M + 1e3 * _HEIGHTS_KM, indexing="ij")
    mjd, node_rad, sma_m = (grid.ravel() for grid in grids)
    starts, ends = (MeanElements(mjd + day, sma_m, 0.0, _INCLINED_ORBIT_RAD, node_rad) for day in (0.0, 1.0))
    rows = []
    for index, flux_sfu in enumerate(axes.flux_at(np.linspace(0, 1, len(ln_profile)))):
        day = flux_sfu, flux_sfu, *TYPICAL_DAY[2:]
        steady = inputs._replace(
            days=np.array([day], np.float32), correction=np.zeros_like(inputs.correction)
        )
        drag_m = drag_integrals(steady, starts, ends).drag_m.reshape(-1, _HEIGHTS).mean(axis=0)
        _, _, j, b, k, c = weather_cell(inputs, *day[:3])
        own = np.einsum("j,k,jkh", [1 - b, b], [1 - c, c], ln_profile[index, j : j + 2, k : k + 2])
        rows.append(np.log(drag_m) - own)
    return np.array(rows) * np.interp(_HEIGHTS_KM, _BULGE_FROM_KM, [0.0, 1.0])


def _seasonal_factors(inputs: DensityInputs) -> Floats:
    """Return the weights of `axes.seasons` in the logarithm of a flat orbit's drag, at each height."""
    typical = inputs._replace(
        days=np.array([TYPICAL_DAY], np.float32), correction=np.zeros_like(inputs.correction)
    )
    days = J2000_MJD + DAYS_PER_YEAR * np.arange(12) / 12
    mjd, sma_m = (grid.ravel() for grid in np.meshgrid(days, EARTH_RADIUS_M + 1e3 * _HEIGHTS_KM))
    starts, ends = (MeanElements(mjd + day, sma_m, 0.0, _FLAT_ORBIT_RAD) for day in (0.0, 1.0))
    ln_drag = np.log(drag_integrals(typical, starts, ends).drag_m).reshape(_HEIGHTS, -1).T
    return np.linalg.lstsq(axes.seasons_at(days), ln_drag - ln_drag.mean(axis=0))[0]


@kernel
def _average_density(
    inputs: DensityInputs,
    table: NDArray[np.float32],
    block: _Block,
    rows: Integers,
    days: Days,
    total: NDArray[np.float32],
) -> None:
    """Fill some rows of the block from their days."""
    edges = block.edges_mjd
    for index in range(len(rows)):
        for column in range(len(edges) - 1):
            stride = min(
                max((edges[column + 1] - edges[column]) // _SAMPLES_PER_BIN, 1), _LONGEST_STRIDE_DAYS
            )
            for height in range(_HEIGHTS):
                total[height] = 0
            count = 0
            for mjd in range(edges[column] + -edges[column] % stride, edges[column + 1], stride):
                day = days[index, mjd - edges[0]]
                i, a, j, b, k, c = weather_cell(inputs, float(day[0]), float(day[1]), float(day[2]))
                factor = math.exp(day[3])
                for corner in range(8):
                    di, dj, dk = corner >> 2, (corner >> 1) & 1, corner & 1
                    weight = np.float32(
                        factor * (a if di else 1 - a) * (b if dj else 1 - b) * (c if dk else 1 - c)
                    )
                    for height in range(_HEIGHTS):
                        total[height] += weight * table[i + di, j + dj, k + dk, height]
                count += 1
            for height in range(_HEIGHTS):
                block.density[height, rows[index], column] = (
                    total[height] * block.common[column, height] / count
                )


@kernel
def _add_exposure(
    density: NDArray[np.float32], edges: Integers, mjd: Floats, level: Floats, total: Floats
) -> None:
    column = 0
    for step in range(len(total)):
        time, end = max(mjd[step], edges[0]), min(mjd[step + 1], edges[-1])
        below, up = int(level[step]), level[step] % 1
        while time < end:
            while edges[column + 1] <= time:
                column += 1
            until = min(end, edges[column + 1])
            total[step] += (until - time) * (
                (1 - up) * density[below, column] + up * density[below + 1, column]
            )
            time = until


@kernel
def _follow(
    density: NDArray[np.float32],
    edges: Integers,
    path: Path,
    schedule: Schedule,
    airs: Integers,
    factors: Floats,
    start_mjd: Floats,
    exposure: Floats,
    next_point: Integers,
    passed_mjd: Floats,
    end_mjd: float,
) -> None:
    """Carry each member along the path through one block."""
    points, end = len(path.exposure), min(end_mjd, edges[-1])
    for index in range(len(airs)):
        time, reached, air = max(start_mjd[index], edges[0]), exposure[index], airs[index]
        point, column, piece = next_point[index], 0, 0
        while point < points and time < end:
            if path.exposure[point] <= reached:
                passed_mjd[index, point] = time
                point += 1
                continue
            while start_mjd[index] + schedule.until_days[piece] <= time:
                piece += 1
            stop = min(end, start_mjd[index] + schedule.until_days[piece])
            beta, below = factors[index] * schedule.beta_m2_kg[piece], int(path.level[point])
            high = beta * (path.level[point] - below)
            low = beta - high
            while time < stop:
                while edges[column + 1] <= time:
                    column += 1
                # Most bins are passed whole.
                while time == edges[column] and edges[column + 1] < stop:
                    step = (low * density[below, air, column] + high * density[below + 1, air, column]) * (
                        edges[column + 1] - edges[column]
                    )
                    if reached + step >= path.exposure[point]:
                        break
                    column += 1
                    time, reached = float(edges[column]), reached + step
                until = min(stop, edges[column + 1])
                rate = low * density[below, air, column] + high * density[below + 1, air, column]
                if reached + rate * (until - time) >= path.exposure[point]:
                    time, reached = time + (path.exposure[point] - reached) / rate, path.exposure[point]
                    break
                time, reached = until, reached + rate * (until - time)
        exposure[index], next_point[index] = reached, point
