"""The corrected air: the climatology, and a calibration that fades into it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats
from orbitlife._ballistic.calibration import Calibration
from orbitlife._environment.atmosphere import DensityModel
from orbitlife._environment.climatology import ALTITUDE_KNOTS_KM, TREND_MJD, Climatology
from orbitlife._environment.correction import DensityCorrection
from orbitlife._propagation.averaged.tracks import density_inputs
from orbitlife._propagation.density_table import axes
from orbitlife._propagation.density_table.building import density_table
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.density_table.lookup import DensityInputs

# The 81-day mean flux is nearly straight over this many days.
_STEP_DAYS = 10.0


class CorrectedAir:
    """Two forms of one correction, for the `plain` inputs of expected days.

    `expected` holds all of it in its `density_correction`, which is what a fit of β needs. `for_any_sun` has
    the part that follows the Sun in its table, so that it stays right when its days are replaced.
    `anchored` is for a β that was fitted under the calibration: see `Calibration.continued`.
    """

    def __init__(
        self,
        plain: DensityInputs,
        model: DensityModel,
        climatology: Climatology | None,
        calibration: Calibration | None,
        anchored: bool,
    ) -> None:
        if climatology is None:
            correction = None if calibration is None else calibration.continued(anchored)
            self.expected = self.for_any_sun = density_inputs(plain.days, plain.first_mjd, model, correction)
            return

        def by_level(grid: DensityCorrection) -> Floats:
            day = np.clip(grid.mjd - plain.first_mjd, 0, len(plain.days) - 1).astype(int)
            return climatology.by_level(day_columns(plain.days).mean_flux_sfu[day], grid.altitude_km)

        def by_year(grid: DensityCorrection) -> Floats:
            return climatology.by_year(grid.mjd, grid.altitude_km)

        if calibration is None:
            beyond = _on_grid(DensityCorrection.none(), plain.first_mjd, _STEP_DAYS, plain.first_mjd)
        else:
            measured = calibration.correction
            anomaly = measured.ln_factor - by_level(measured) - by_year(measured)
            if not anchored and np.isnan(calibration.ln_scale):
                # Without spheres the calibration has no scale of its own, and takes the climatology's.
                anomaly = anomaly - np.average(anomaly, weights=calibration.correction_sd**-2)
            faded = replace(calibration, correction=replace(measured, ln_factor=anomaly)).continued(anchored)
            beyond = _on_grid(faded, measured.first_mjd, measured.step_days, plain.first_mjd)
        beyond = replace(beyond, ln_factor=beyond.ln_factor + by_year(beyond))
        whole = replace(beyond, ln_factor=beyond.ln_factor + by_level(beyond))
        self.expected = density_inputs(plain.days, plain.first_mjd, model, whole)
        self.for_any_sun = density_inputs(plain.days, plain.first_mjd, model, beyond)._replace(
            profile=_profile(climatology, model)
        )


def _on_grid(
    known: DensityCorrection, knot_mjd: float, step_days: float, first_mjd: float
) -> DensityCorrection:
    """Return `known` at steps through `knot_mjd`, from `first_mjd` until the secular trend ends."""
    first_mjd = knot_mjd - step_days * np.ceil((knot_mjd - first_mjd) / step_days)
    mjd = np.arange(first_mjd, TREND_MJD[1] + step_days, step_days)
    if not known.ln_factor.any():
        return DensityCorrection(
            first_mjd, step_days, ALTITUDE_KNOTS_KM, np.zeros((len(mjd), len(ALTITUDE_KNOTS_KM))), known.plane
        )
    altitude_km = np.union1d(known.altitude_km, ALTITUDE_KNOTS_KM)
    ln_factor = known.at(mjd[:, None], altitude_km) * (altitude_km > ALTITUDE_KNOTS_KM[0])
    return DensityCorrection(first_mjd, step_days, altitude_km, ln_factor, known.plane)


@lru_cache(maxsize=4)
def _profile(climatology: Climatology, model: DensityModel) -> NDArray[np.float32]:
    profile = density_table(model).profile
    flux_sfu = axes.flux_at(np.linspace(0, 1, profile.shape[0]))
    altitude_km = axes.altitude_at(np.linspace(0, 1, profile.shape[-1]))
    return profile + climatology.by_level(flux_sfu, altitude_km).astype(np.float32)[:, None, None, :]
