"""The columns of `DensityInputs.days` by name."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray


class DayColumns(NamedTuple):
    """Views of days of indices. Writing to a view changes the days.

    `flux_sfu` is the previous day's, and `ln_factor` the logarithm of a factor on the density.
    """

    flux_sfu: NDArray[np.float32]
    mean_flux_sfu: NDArray[np.float32]
    heating: NDArray[np.float32]
    ln_factor: NDArray[np.float32]


def day_columns(days: NDArray[np.float32]) -> DayColumns:
    """Return the columns by name, without copying."""
    return DayColumns(days[..., 0], days[..., 1], days[..., 2], days[..., 3])


def stacked_days(flux_sfu: ArrayLike, mean_flux_sfu: ArrayLike, heating: ArrayLike) -> NDArray[np.float32]:
    """Return rows for `DensityInputs.days`, from columns that broadcast, with no factor on the density."""
    columns = np.broadcast_arrays(flux_sfu, mean_flux_sfu, heating, 0.0)
    return np.stack(columns, axis=-1).astype(np.float32)
