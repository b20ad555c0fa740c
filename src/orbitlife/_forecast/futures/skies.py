"""The air that a forecast may assume: what was known at its start, and the members' versions of the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Floats
from orbitlife._ballistic.calibration import Calibration, prior_spread
from orbitlife._environment.atmosphere import DensityModel
from orbitlife._environment.climatology import Climatology
from orbitlife._environment.weather import SpaceWeather
from orbitlife._forecast.futures.air import CorrectedAir
from orbitlife._forecast.futures.drift import KNOT_DAYS, Drift
from orbitlife._forecast.inputs.options import DEFAULT_AP, DEFAULT_F107_SFU
from orbitlife._formats.climatology import shipped_climatology
from orbitlife._formats.solar_cycles import shipped_cycles
from orbitlife._propagation.averaged.tracks import make_sky
from orbitlife._propagation.density_table.axes import heating_share
from orbitlife._propagation.density_table.days import day_columns
from orbitlife._propagation.density_table.lookup import Sky
from orbitlife._sun.conventions import constant_sun
from orbitlife._sun.ensemble import SunEnsemble

WeatherMode = Literal["forecast", "observed", "constant"]

_TYPICAL_DAY = (135.0, 135.0, float(heating_share(12.0)), 0.0)
_TYPICAL_ALTITUDE_KM = 450.0
_EXPECTED_DAYS = 400
# The model's error runs against the Sun's swings, which hides part of it in a forecast but not in a
# reconstruction. This is set on the re-entries of 2022 and 2023.
_DRIFT_IF_OBSERVED = 1.4
# About the memory of the air's error over weeks.
_LEAST_CALIBRATED_FLIGHT_DAYS = 45.0
_MOST_KEPT_DAYS = 2**24
_MEMBERS_IN_BAND = 200


@dataclass(frozen=True)
class Assumptions:
    """`f107_sfu` and `ap` are for constant weather."""

    weather: WeatherMode = "forecast"
    f107_sfu: float = DEFAULT_F107_SFU
    ap: float = DEFAULT_AP
    members: int = 1000
    seed: int = 0
    horizon_years: float = 200.0
    density_model: DensityModel = "nrlmsise00"
    density_correction: Literal["climatology", "none"] = "climatology"
    end_altitude_km: float = 80.0


class Futures:
    """Unless the weather is `observed`, nothing dated after `as_of_mjd` is kept.

    `climatology` stands in for the shipped one, as in a test on launches that it never saw.
    """

    def __init__(
        self,
        record: SpaceWeather,
        calibration: Calibration | None,
        as_of_mjd: float,
        assumptions: Assumptions,
        climatology: Climatology | None = None,
    ) -> None:
        if assumptions.weather == "constant":
            assumptions = replace(assumptions, density_correction="none")
        self.as_of_mjd, self.assumptions = as_of_mjd, assumptions
        if assumptions.weather != "observed":
            record = record.known_at(as_of_mjd)
            calibration = None if calibration is None else calibration.known_at(as_of_mjd)
        self.record, self.calibration = record, calibration
        self.climatology = None
        if assumptions.density_correction == "climatology":
            self.climatology = climatology or shipped_climatology(assumptions.density_model)
        self._drift = Drift(assumptions.members, assumptions.seed, self.climatology)
        self._airs: dict[bool, CorrectedAir] = {}
        self._kept: dict[int, tuple[int, NDArray[np.float32]]] = {}
        self._kept_days = 0

    @cached_property
    def _sun(self) -> SunEnsemble:
        return SunEnsemble(self.record, shipped_cycles(), self.assumptions.members, self.assumptions.seed)

    @cached_property
    def uncalibrated(self) -> "Futures":
        """The same futures without the calibration."""
        if self.calibration is None:
            return self
        plain = Futures(self.record, None, self.as_of_mjd, self.assumptions, self.climatology)
        plain._sun, plain.expected_sky = self._sun, self.expected_sky
        return plain

    def outruns_calibration(self, start_mjd: float) -> bool:
        """Return whether a forecast from then lies almost wholly past the calibration's end.

        An object's own recent decay then tells the coming air better: see docs/validation.md.
        """
        if self.calibration is None or self.assumptions.weather != "forecast":
            return False
        return start_mjd > self.calibration.end_mjd - _LEAST_CALIBRATED_FLIGHT_DAYS

    def mean_flux_sfu(self, mjd: Floats, shares: Sequence[float] = (0.05, 0.5, 0.95)) -> Floats:
        """Return quantiles of the members' 81-day mean flux: a row for each share, a column for each time."""
        day = np.asarray(mjd).astype(int)
        members = range(min(self.assumptions.members, _MEMBERS_IN_BAND))
        flux = [self._member_days(each, day.min(), day.max() + 1)[day - day.min()] for each in members]
        return np.quantile(day_columns(np.array(flux)).mean_flux_sfu, shares, axis=0)

    @cached_property
    def expected_sky(self) -> Sky:
        """The record, then the members' mean, then a typical Sun; with no correction. For fitting β."""
        end_mjd = max(int(self.as_of_mjd), self.record.end_mjd) + _EXPECTED_DAYS
        days = self._sun.expected_days(self.record.first_mjd, end_mjd)
        days[-1] = _TYPICAL_DAY
        return make_sky(days, self.record.first_mjd, self.assumptions.density_model)

    def corrected_sky(self, anchored: bool) -> Sky:
        """Return the expected sky, corrected. `anchored` is for a β that was fitted under the calibration."""
        return self._air(anchored).expected

    def member_sky(self, member: int, start_mjd: float, end_mjd: float, anchored: bool) -> Sky:
        first_mjd, days = self._kept.get(member, (int(start_mjd), np.empty((0, 4), np.float32)))
        if not (first_mjd <= start_mjd and end_mjd < first_mjd + len(days)):
            self._kept_days -= len(days)
            first_mjd, last_mjd = min(first_mjd, int(start_mjd)), max(first_mjd + len(days), int(end_mjd) + 1)
            days = self._member_days(member, first_mjd, last_mjd)
            self._kept.pop(member, None)
            if self._kept_days + len(days) <= _MOST_KEPT_DAYS:
                self._kept[member] = first_mjd, days
                self._kept_days += len(days)
        return self._air(anchored).for_any_sun._replace(days=days, first_mjd=float(first_mjd))

    def drift_while_fitted(self, start_mjd: float, end_mjd: float, memory_days: float) -> Floats:
        """Return each member's model error, averaged as a fit of β would have absorbed it."""
        mjd = np.arange(int(end_mjd), min(int(start_mjd), int(end_mjd) - 1), -KNOT_DAYS)
        weight = np.exp((mjd - mjd[0]) / memory_days)
        errors = self._drift.at(np.arange(self.assumptions.members)[:, None], mjd)
        return errors @ (self._drift_size(mjd) * weight / weight.sum())

    def _air(self, anchored: bool) -> CorrectedAir:
        anchored = anchored and self.calibration is not None
        if anchored not in self._airs:
            self._airs[anchored] = CorrectedAir(
                self.expected_sky,
                self.assumptions.density_model,
                self.climatology,
                self.calibration,
                anchored,
            )
        return self._airs[anchored]

    def _member_days(self, member: int, first_mjd: int, end_mjd: int) -> NDArray[np.float32]:
        assumed, mjd = self.assumptions, np.arange(first_mjd, end_mjd)
        if assumed.weather == "constant":
            days = constant_sun(assumed.f107_sfu, assumed.ap).days(mjd)
        else:
            days = self._sun.days(member, first_mjd, end_mjd)
        day_columns(days).ln_factor[:] = self._drift.at(member, mjd) * self._drift_size(mjd)
        return days

    def _drift_size(self, mjd: NDArray[np.integer]) -> Floats | float:
        share = 1.0 if self.calibration is None else np.interp(mjd, *self._share_by_day)
        return share * (_DRIFT_IF_OBSERVED if self.assumptions.weather == "observed" else 1.0)

    @cached_property
    def _share_by_day(self) -> tuple[Floats, Floats]:
        assert self.calibration is not None
        mjd = np.arange(self.calibration.correction.first_mjd - 300, self.calibration.end_mjd + 300)
        altitude_km = np.full(len(mjd), _TYPICAL_ALTITUDE_KM)
        return mjd, np.minimum(self.calibration.sd_at(mjd, altitude_km) / prior_spread(altitude_km), 1)
