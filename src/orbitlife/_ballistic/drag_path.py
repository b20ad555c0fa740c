"""An object's height against the running drag integral, on which free fall is a line of slope β."""

from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._ballistic.links import RADIATION_PER_BETA
from orbitlife._ballistic.medians import SD_PER_MEDIAN_MISS, rolling_median

# The scatter of the best tracked spheres, and of a poorly tracked object.
_LEAST_NOISE_M, _UNKNOWN_NOISE_M = 0.3, 15.0
_LEAST_SETS_FOR_NOISE, _NOISE_WINDOW_SETS = 5, 25
_CHORD_DAYS, _CHORDS_PER_MEDIAN = 5.0, 9


@dataclass(frozen=True)
class DragPath:
    """A row for each set. The integrals run from the first, and `expected_m` is that of the local slope."""

    mjd: Floats
    sma_m: Floats
    drag_m: Floats
    sunlight_m: Floats
    drag_altitude: Floats
    drag_plane: Floats
    expected_m: Floats
    noise_m: Floats

    @classmethod
    def of(cls, links: Records) -> "DragPath":
        mjd = np.append(links["start_mjd"][0], links["end_mjd"])
        sma_m = np.append(links["start_sma_m"][0], links["end_sma_m"])
        drag_m = running(links["drag_m"])
        slope = np.maximum(_local_slope(mjd, sma_m, drag_m), 0)
        sma_m = sma_m + running(RADIATION_PER_BETA * slope * links["sunlight_m"])
        return cls(
            mjd,
            sma_m,
            drag_m,
            running(links["sunlight_m"]),
            running(links["drag_m"] * links["altitude_km"]),
            running(links["drag_m"][:, None] * links["plane"]),
            running(slope * links["drag_m"]),
            _local_noise_m(sma_m, drag_m),
        )

    def without(self, dropped: Flags) -> "DragPath":
        return DragPath(*(column[~dropped] for column in vars(self).values())) if dropped.any() else self

    @property
    def offset_m(self) -> Floats:
        """The height above the line."""
        return self.sma_m + self.expected_m


def running(steps: Floats) -> Floats:
    """The sums of the first none, one, two and so on of `steps`."""
    return np.concatenate([np.zeros((1, *steps.shape[1:])), np.cumsum(steps, axis=0)])


def _local_slope(mjd: Floats, sma_m: Floats, drag_m: Floats) -> Floats:
    """For each link, the median slope of the chords of about five days around it."""
    lag = int(np.clip(_CHORD_DAYS / np.median(np.diff(mjd)), 1, max(len(mjd) // 5, 1)))
    chords = (sma_m[:-lag] - sma_m[lag:]) / np.maximum(drag_m[lag:] - drag_m[:-lag], 1e-12)
    return np.pad(rolling_median(chords, _CHORDS_PER_MEDIAN * lag), ((lag - 1) // 2, lag // 2), mode="edge")


def _local_noise_m(sma_m: Floats, drag_m: Floats) -> Floats:
    """How far sets lie from the chord between their neighbours, as a standard deviation."""
    if len(sma_m) < _LEAST_SETS_FOR_NOISE:
        return np.full(len(sma_m), _UNKNOWN_NOISE_M)
    share = (drag_m[1:-1] - drag_m[:-2]) / np.maximum(drag_m[2:] - drag_m[:-2], 1e-12)
    miss = (sma_m[1:-1] - (1 - share) * sma_m[:-2] - share * sma_m[2:]) / np.sqrt(2 - 2 * share * (1 - share))
    typical_m = np.pad(rolling_median(np.abs(miss), _NOISE_WINDOW_SETS), 1, mode="edge")
    return np.maximum(SD_PER_MEDIAN_MISS * typical_m, _LEAST_NOISE_M)
