"""The only source of weather, outlooks and calibrations. It is cut at the as-of date when it is made."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats, Integers, Records
from orbitlife._ballistic.calibration import Calibration, prior_spread
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._forecast.case import Beta, FittedSpan
from orbitlife._forecast.environment.air import CorrectedAir
from orbitlife._forecast.environment.exposure import TYPICAL_DAY, Exposure
from orbitlife._forecast.environment.model_error import KNOT_DAYS, ModelError
from orbitlife._forecast.inputs.options import MEMBERS, Options, constant_indices
from orbitlife._formats.climatology import shipped_climatology
from orbitlife._formats.solar_cycles import shipped_cycles
from orbitlife._propagation.averaged.tracks import density_inputs
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._sun.conventions import FixedSun, constant_sun
from orbitlife._sun.ensemble import SunEnsemble
from orbitlife._sun.outlook_pull import pulling
from orbitlife._time import to_mjd

_TYPICAL_ALTITUDE_KM = 450.0  # where a calibration's uncertainty is read
_EXPECTED_DAYS = 400  # of the members' mean Sun, before a typical one stands in for it in fits
# The model's error runs against the Sun's swings, which hides part of it in a forecast but not in a
# reconstruction. This factor on it is set on the re-entries of 2022 and 2023.
_ERROR_IF_OBSERVED = 1.4
_LEAST_CALIBRATED_FLIGHT_DAYS = 45.0  # about the memory of the air's error over weeks
_MOST_FITTED_KNOTS = 100  # the error's mean over a longer fit is taken from a sample
_MEMBERS_IF_CLOSE = 3 * MEMBERS  # whole rounds of the Suns; the error near 90 % is then half a point
_DISTINCT_AIRS = 4000  # later members repeat the air of these, with another β


class Environment:
    """Unless the weather is `observed`, nothing dated after `as_of_mjd` is kept. No later set ever is.

    `climatology` stands in for the shipped one, as in a test on launches that it never saw. With `suns`,
    member i flies under `suns[i]` as in other tools: through the plain model, and with no error of any kind.
    `dated_by_sets` says that the as-of date is the last set's, so that any later one is misdated.
    """

    def __init__(
        self,
        weather: SpaceWeather,
        calibration: Calibration | None,
        as_of_mjd: float,
        options: Options,
        climatology: Climatology | None = None,
        *,
        suns: Sequence[FixedSun] = (),
        dated_by_sets: bool = False,
    ) -> None:
        if suns or options.weather == "constant":
            options = replace(options, members=len(suns) or options.members, density_correction="none")
        # Only for telling a user that more was on record than was used.
        self.record_end_mjd = weather.end_mjd
        if options.weather != "observed":
            weather, calibration = (
                weather.known_at(as_of_mjd),
                calibration and calibration.known_at(as_of_mjd),
            )
        self.weather, self.calibration, self.as_of_mjd, self.options = (
            weather,
            calibration,
            as_of_mjd,
            options,
        )
        self.climatology = None
        if options.density_correction == "climatology":
            self.climatology = climatology or shipped_climatology(options.density_model)
        self.suns, self._dated_by_sets = suns, dated_by_sets
        self.has_errors = options.members > 1 and not suns
        self._kept_mean_days = np.empty((0, 4), np.float32)
        self._airs: dict[bool, CorrectedAir] = {}
        self._exposures: dict[bool, Exposure] = {}

    def known_sets(self, sets: Records) -> Records:
        return sets if self._dated_by_sets else sets[to_mjd(sets["epoch"]) <= self.as_of_mjd]

    def under(self, suns: Sequence[FixedSun]) -> "Environment":
        return Environment(self.weather, None, self.as_of_mjd, self.options, suns=suns)

    @cached_property
    def enlarged(self) -> "Environment":
        """The same with more members, for a close verdict. A number that the user chose is kept."""
        if self.options.members != MEMBERS:
            return self
        options = replace(self.options, members=_MEMBERS_IF_CLOSE)
        return Environment(self.weather, self.calibration, self.as_of_mjd, options, self.climatology)

    @property
    def pulling_outlooks(self) -> list[Outlook]:
        """The outlooks that move the members' Suns."""
        outlooks = () if self.options.weather == "constant" else self.weather.outlooks
        return pulling(outlooks, self.weather.end_mjd)

    def for_beta(self, beta: Beta) -> "Environment":
        """Return the environment that a β was fitted in."""
        return self.uncalibrated if beta.uncalibrated else self

    @cached_property
    def uncalibrated(self) -> "Environment":
        if self.calibration is None:
            return self
        plain = Environment(self.weather, None, self.as_of_mjd, self.options, self.climatology)
        plain.sun, plain.expected_inputs = self.sun, self.expected_inputs
        return plain

    def outruns_calibration(self, start_mjd: float) -> bool:
        """Return whether a forecast from then lies almost wholly past the calibration's end.

        An object's own recent decay then tells the coming air better: see docs/validation.md.
        """
        if self.calibration is None or self.options.weather != "forecast":
            return False
        return start_mjd > self.calibration.end_mjd - _LEAST_CALIBRATED_FLIGHT_DAYS

    @cached_property
    def sun(self) -> SunEnsemble:
        return SunEnsemble(self.weather, shipped_cycles(), self.options.members, self.options.seed)

    @cached_property
    def expected_inputs(self) -> DensityInputs:
        """The record, then the members' mean, then a typical Sun; with no correction. For fitting β."""
        days = self.sun.mean_days(self.weather.first_mjd, self._present_mjd + _EXPECTED_DAYS)
        days[-1] = TYPICAL_DAY
        return density_inputs(days, self.weather.first_mjd, self.options.density_model)

    def corrected_inputs(self, *, anchored: bool = False) -> DensityInputs:
        """Return the expected inputs, corrected. `anchored` is for a β fitted under the calibration."""
        return self._air(anchored).expected

    def member_inputs(
        self, member: int | None, start_mjd: float, end_mjd: float, *, anchored: bool
    ) -> DensityInputs:
        """Return one member's Sun and air between two times, or with None the members' mean."""
        first, end = int(start_mjd), int(end_mjd) + 1
        days = self._mean_days(first, end) if member is None else self.days(np.array([member]), first, end)[0]
        return self._air(anchored).for_any_sun._replace(days=days, first_mjd=float(first))

    def days(self, members: Integers, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        """Return the members' daily indices, with the error of their air."""
        if self.suns or self.options.weather == "constant":
            suns = self.suns or [constant_sun(*constant_indices(self.options))]
            days = np.stack([suns[each % len(suns)].days(np.arange(first_mjd, end_mjd)) for each in members])
        else:
            days = self.sun.days(members, first_mjd, end_mjd)
        if self.has_errors:
            knots = np.arange(first_mjd // KNOT_DAYS, end_mjd // KNOT_DAYS + 1)
            daily = np.repeat(self._ln_errors(members, knots).astype(np.float32), KNOT_DAYS, axis=1)
            day_columns(days).ln_factor[:] = daily[:, first_mjd % KNOT_DAYS :][:, : end_mjd - first_mjd]
        return days

    def exposure(self, *, anchored: bool) -> Exposure:
        anchored = anchored and self.calibration is not None
        if anchored not in self._exposures:
            airs = min(self.options.members, _DISTINCT_AIRS)
            self._exposures[anchored] = Exposure(
                self._air(anchored).for_any_sun, self._present_mjd, airs, self.days, self._mean_days
            )
        return self._exposures[anchored]

    def error_while_fitted(self, span: FittedSpan, members: int) -> Floats:
        """Return the error of the first members' air, averaged as a fit of β would have absorbed it."""
        last = int(span.end_mjd) // KNOT_DAYS
        ages = np.arange(max(last - int(span.start_mjd) // KNOT_DAYS, 1))
        weights = np.cumsum(np.exp(-KNOT_DAYS * ages / span.memory_days))
        shares = (np.arange(_MOST_FITTED_KNOTS) + 0.5) / _MOST_FITTED_KNOTS
        ages, counts = np.unique(np.searchsorted(weights, shares * weights[-1]), return_counts=True)
        return self._ln_errors(np.arange(members), last - ages) @ counts / _MOST_FITTED_KNOTS

    @property
    def _present_mjd(self) -> int:
        return max(int(self.as_of_mjd), self.weather.end_mjd)

    def _air(self, anchored: bool) -> CorrectedAir:
        anchored = anchored and self.calibration is not None
        if anchored not in self._airs:
            self._airs[anchored] = CorrectedAir(
                self.expected_inputs, self.options.density_model, self.climatology, self.calibration, anchored
            )
        return self._airs[anchored]

    def _mean_days(self, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        if self.suns or self.options.weather == "constant":
            sun = self.suns[0] if self.suns else constant_sun(*constant_indices(self.options))
            return sun.days(np.arange(first_mjd, end_mjd))
        origin = self.weather.first_mjd
        if (kept_until := origin + len(self._kept_mean_days)) < end_mjd:
            self._kept_mean_days = np.vstack([self._kept_mean_days, self.sun.mean_days(kept_until, end_mjd)])
        return self._kept_mean_days.take(np.arange(first_mjd, end_mjd) - origin, axis=0, mode="clip")

    @cached_property
    def _model_error(self) -> ModelError:
        return ModelError(_DISTINCT_AIRS, self.options.seed, self.climatology)

    def _ln_errors(self, members: Integers, knots: Integers) -> Floats:
        size: Floats | float = _ERROR_IF_OBSERVED if self.options.weather == "observed" else 1.0
        if self.calibration is not None:
            size = size * np.interp(KNOT_DAYS * knots, *self._calibrated_share)
        return size * self._model_error.at(members % _DISTINCT_AIRS, knots)

    @cached_property
    def _calibrated_share(self) -> tuple[Floats, Floats]:
        """Days, and the share of the model's error that the calibration leaves on each."""
        assert self.calibration is not None
        mjd = np.arange(self.calibration.correction.first_mjd - 300, self.calibration.end_mjd + 300)
        altitude_km = np.full(len(mjd), _TYPICAL_ALTITUDE_KM)
        return mjd, np.minimum(self.calibration.sd_at(mjd, altitude_km) / prior_spread(altitude_km), 1)
