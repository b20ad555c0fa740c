"""Each member's daily indices, with the error of its air."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers
from orbitlife._ballistic.calibration import Calibration, prior_spread
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import SpaceWeather
from orbitlife._forecast.environment.model_error import KNOT_DAYS, ModelError
from orbitlife._forecast.inputs.options import Options, constant_indices
from orbitlife._formats.solar_cycles import shipped_cycles
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._sun.conventions import FixedSun, constant_sun
from orbitlife._sun.ensemble import SunEnsemble

DISTINCT_AIRS = 4000  # later members repeat the air of these, with another β
_TYPICAL_ALTITUDE_KM = 450.0  # where a calibration's uncertainty is read
# The model's error runs against the Sun's swings, which hides part of it in a forecast but not in a
# reconstruction. This factor on it is set on the re-entries of 2022 and 2023.
_ERROR_IF_OBSERVED = 1.4


class MemberDays:
    """Apart from `Environment`, so that its exposures do not refer back to it and are freed with it."""

    def __init__(
        self,
        weather: SpaceWeather,
        calibration: Calibration | None,
        options: Options,
        climatology: Climatology | None,
        suns: Sequence[FixedSun],
    ) -> None:
        self.weather, self.calibration, self.options = weather, calibration, options
        self.climatology, self.suns = climatology, suns
        self.has_errors = options.members > 1 and not suns
        self._kept_mean_days = np.empty((0, 4), np.float32)

    @cached_property
    def sun(self) -> SunEnsemble:
        return SunEnsemble(self.weather, shipped_cycles(), self.options.members, self.options.seed)

    @cached_property
    def _fixed_suns(self) -> Sequence[FixedSun]:
        """The Suns that stand in for the ensemble, if any."""
        if self.options.weather == "constant" and not self.suns:
            return [constant_sun(*constant_indices(self.options))]
        return self.suns

    def days(self, members: Integers, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Return the members' daily indices, with the error of their air."""
        if suns := self._fixed_suns:
            days = np.stack([suns[each % len(suns)].days(np.arange(first_mjd, end_mjd)) for each in members])
        else:
            days = self.sun.days(members, first_mjd, end_mjd)
        if self.has_errors:
            knots = np.arange(first_mjd // KNOT_DAYS, end_mjd // KNOT_DAYS + 1)
            daily = np.repeat(self.ln_errors(members, knots).astype(np.float32), KNOT_DAYS, axis=1)
            day_columns(days).ln_factor[:] = daily[:, first_mjd % KNOT_DAYS :][:, : end_mjd - first_mjd]
        return days

    def mean_days(self, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        if suns := self._fixed_suns:
            return suns[0].days(np.arange(first_mjd, end_mjd))
        origin = self.weather.first_mjd
        if (kept_until := origin + len(self._kept_mean_days)) < end_mjd:
            self._kept_mean_days = np.vstack([self._kept_mean_days, self.sun.mean_days(kept_until, end_mjd)])
        return self._kept_mean_days.take(np.arange(first_mjd, end_mjd) - origin, axis=0, mode="clip")

    @cached_property
    def _model_error(self) -> ModelError:
        return ModelError(DISTINCT_AIRS, self.options.seed, self.climatology)

    def ln_errors(self, members: Integers, knots: Integers) -> Floats:
        size: Floats | float = _ERROR_IF_OBSERVED if self.options.weather == "observed" else 1.0
        if self.calibration is not None:
            size = size * np.interp(KNOT_DAYS * knots, *self._calibrated_share)
        return size * self._model_error.at(members % DISTINCT_AIRS, knots)

    @cached_property
    def _calibrated_share(self) -> tuple[Floats, Floats]:
        """Days, and the share of the model's error that the calibration leaves on each."""
        assert self.calibration is not None
        mjd = np.arange(self.calibration.correction.first_mjd - 300, self.calibration.end_mjd + 300)
        altitude_km = np.full(len(mjd), _TYPICAL_ALTITUDE_KM)
        return mjd, np.minimum(self.calibration.sd_at(mjd, altitude_km) / prior_spread(altitude_km), 1)
