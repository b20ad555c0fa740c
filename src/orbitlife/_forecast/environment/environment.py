"""The only source of weather, outlooks and calibrations. It is cut at the as-of date when it is made."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from orbitlife._arrays import Floats, Records
from orbitlife._ballistic.calibration import Calibration
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._forecast.case import Beta, FittedSpan
from orbitlife._forecast.environment.air import CorrectedAir
from orbitlife._forecast.environment.exposure import TYPICAL_DAY, Exposure
from orbitlife._forecast.environment.member_days import DISTINCT_AIRS, MemberDays
from orbitlife._forecast.environment.model_error import KNOT_DAYS
from orbitlife._forecast.inputs.options import MEMBERS, Options
from orbitlife._formats.climatology import shipped_climatology
from orbitlife._propagation.averaged.tracks import density_inputs
from orbitlife._propagation.density_table.lookup import DensityInputs
from orbitlife._sun.conventions import FixedSun
from orbitlife._sun.ensemble import SunEnsemble
from orbitlife._sun.outlook_pull import pulling
from orbitlife._time import to_mjd

_EXPECTED_DAYS = 400  # of the members' mean Sun, before a typical one stands in for it in fits
_LEAST_CALIBRATED_FLIGHT_DAYS = 45.0  # about the memory of the air's error over weeks
_MOST_FITTED_KNOTS = 100  # the error's mean over a longer fit is taken from a sample
_MEMBERS_IF_CLOSE = 3 * MEMBERS  # whole rounds of the Suns; the error near 90 % is then half a point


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
        self._members = MemberDays(weather, calibration, options, self.climatology, suns)
        self.days, self.has_errors = self._members.days, self._members.has_errors
        self._airs: dict[bool, CorrectedAir] = {}
        self._exposures: dict[bool, Exposure] = {}

    def known_sets(self, sets: Records) -> Records:
        return sets if self._dated_by_sets else sets[to_mjd(sets["epoch"]) <= self.as_of_mjd]

    def under(self, suns: Sequence[FixedSun]) -> "Environment":
        return Environment(self.weather, None, self.as_of_mjd, self.options, suns=suns)

    @property
    def enlarged(self) -> "Environment":
        """The same with more members, for a close verdict. A number that the user chose is kept."""
        return self._enlarged if self.options.members == MEMBERS else self

    @cached_property
    def _enlarged(self) -> "Environment":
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

    @property
    def uncalibrated(self) -> "Environment":
        return self if self.calibration is None else self._uncalibrated

    @cached_property
    def _uncalibrated(self) -> "Environment":
        plain = Environment(self.weather, None, self.as_of_mjd, self.options, self.climatology)
        plain._members.sun, plain.expected_inputs = self.sun, self.expected_inputs
        return plain

    def outruns_calibration(self, start_mjd: float) -> bool:
        """Return whether a forecast from then lies almost wholly past the calibration's end.

        An object's own recent decay then tells the coming air better: see docs/validation.md.
        """
        if self.calibration is None or self.options.weather != "forecast":
            return False
        return start_mjd > self.calibration.end_mjd - _LEAST_CALIBRATED_FLIGHT_DAYS

    @property
    def sun(self) -> SunEnsemble:
        return self._members.sun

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
        if member is None:
            days = self._members.mean_days(first, end)
        else:
            (days,) = self.days(np.array([member]), first, end)
        return self._air(anchored).for_any_sun._replace(days=days, first_mjd=float(first))

    def exposure(self, *, anchored: bool) -> Exposure:
        anchored = anchored and self.calibration is not None
        if anchored not in self._exposures:
            airs = min(self.options.members, DISTINCT_AIRS)
            self._exposures[anchored] = Exposure(
                self._air(anchored).for_any_sun, self._present_mjd, airs, self.days, self._members.mean_days
            )
        return self._exposures[anchored]

    def error_while_fitted(self, span: FittedSpan, members: int) -> Floats:
        """Return the error of the first members' air, averaged as a fit of β would have absorbed it."""
        last = int(span.end_mjd) // KNOT_DAYS
        ages = np.arange(max(last - int(span.start_mjd) // KNOT_DAYS, 1))
        weights = np.cumsum(np.exp(-KNOT_DAYS * ages / span.memory_days))
        shares = (np.arange(_MOST_FITTED_KNOTS) + 0.5) / _MOST_FITTED_KNOTS
        ages, counts = np.unique(np.searchsorted(weights, shares * weights[-1]), return_counts=True)
        return self._members.ln_errors(np.arange(members), last - ages) @ counts / _MOST_FITTED_KNOTS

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
