"""Solar and geomagnetic indices, and the inputs that the density model makes of them."""

import logging
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._errors import InputError
from orbitlife._time import format_date

_log = logging.getLogger(__name__)

RADIO_BURST_SFU = 400.0
HALF_MEAN_DAYS = 40
_SLOTS_PER_DAY = 8


@dataclass(frozen=True)
class Outlook:
    """A file's forecast rows: daily ones, then monthly ones, whose `ap` is NaN."""

    mjd: Floats = field(default_factory=lambda: np.empty(0))
    f107_sfu: Floats = field(default_factory=lambda: np.empty(0))
    ap: Floats = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True)
class SpaceWeather:
    """Indices as recorded, a row for each day from `first_mjd`; NaN marks a gap.

    `f107_sfu` is the observed flux, not the one adjusted to 1 AU. `ap` has eight columns, one for
    each three hours. Everything else is derived, so that cutting the record leaves no trace of later days.
    """

    first_mjd: int
    f107_sfu: Floats
    ap: Floats
    outlook: Outlook = field(default_factory=Outlook)

    @classmethod
    def constant(cls, f107_sfu: float, ap: float, first_mjd: float, end_mjd: float) -> "SpaceWeather":
        days = int(end_mjd) - int(first_mjd) + 1
        return cls(int(first_mjd), np.full(days, float(f107_sfu)), np.full((days, _SLOTS_PER_DAY), float(ap)))

    @property
    def end_mjd(self) -> int:
        """The midnight that ends the last recorded day."""
        return self.first_mjd + len(self.f107_sfu)

    def known_at(self, mjd: float) -> "SpaceWeather":
        """The days complete at `mjd`. The outlook was issued at the record's end, so a cut drops it."""
        if mjd >= self.end_mjd:
            return self
        days = int(mjd) - self.first_mjd
        if days < 1:
            raise InputError(
                f"the space weather starts on {format_date(self.first_mjd)}, after {format_date(mjd)}"
            )
        return SpaceWeather(self.first_mjd, self.f107_sfu[:days], self.ap[:days])

    def around(self, start_mjd: float, end_mjd: float) -> "SpaceWeather":
        """Just the days that bear on the model's inputs between two times."""
        # Twice the half-width: a radio burst inside a mean is itself replaced by a mean.
        margin_days = 2 * HALF_MEAN_DAYS + 2
        first = min(max(int(start_mjd) - margin_days - self.first_mjd, 0), len(self.f107_sfu) - 1)
        last = max(int(end_mjd) + margin_days - self.first_mjd, first + 1)
        return SpaceWeather(self.first_mjd + first, self.f107_sfu[first:last], self.ap[first:last])

    def require(self, start_mjd: float, end_mjd: float) -> None:
        if start_mjd < self.first_mjd or end_mjd > self.end_mjd:
            raise InputError(
                f"the space weather covers {format_date(self.first_mjd)} to {format_date(self.end_mjd - 1)}, "
                f"but {format_date(start_mjd)} to {format_date(end_mjd)} is needed; "
                "give a file that covers it"
            )

    @cached_property
    def flux_sfu(self) -> Floats:
        """Daily flux with gaps bridged and radio bursts, which do not heat the air, replaced."""
        burst = self.f107_sfu > RADIO_BURST_SFU
        flux = _bridged(np.where(burst, np.nan, self.f107_sfu))
        if burst.any():
            days = ", ".join(format_date(self.first_mjd + int(day)) for day in np.flatnonzero(burst))
            _log.info("F10.7 above %g replaced by its 81-day mean on %s", RADIO_BURST_SFU, days)
            flux = np.where(burst, centred_mean(flux), flux)
        return flux

    @cached_property
    def mean_flux_sfu(self) -> Floats:
        return centred_mean(self.flux_sfu)

    @cached_property
    def ap_slots(self) -> Floats:
        """Three-hourly ap as one series, with gaps bridged."""
        return _bridged(self.ap.ravel())

    @cached_property
    def _ap_history(self) -> Floats:
        lead = 19
        padded = np.concatenate([np.full(lead, self.ap_slots[0]), self.ap_slots])
        ago = [padded[lead - slots : len(padded) - slots] for slots in range(lead + 1)]
        daily = np.repeat(self.ap_slots.reshape(-1, _SLOTS_PER_DAY).mean(axis=1), _SLOTS_PER_DAY)
        return np.column_stack([daily, *ago[:4], sum(ago[4:12]) / 8, sum(ago[12:20]) / 8])

    def model_inputs(self, mjd: Floats) -> tuple[Floats, Floats, Floats]:
        """The previous day's flux, the centred 81-day mean and the seven ap values. The ends are held."""
        slot = np.clip(((mjd - self.first_mjd) * _SLOTS_PER_DAY).astype(np.int64), 0, self.ap.size - 1)
        day = slot // _SLOTS_PER_DAY
        return self.flux_sfu[np.maximum(day - 1, 0)], self.mean_flux_sfu[day], self._ap_history[slot]


def centred_mean(flux_sfu: Floats) -> Floats:
    """The 81-day mean, over the days there are at either end."""
    window = np.ones(2 * HALF_MEAN_DAYS + 1)
    middle = slice(HALF_MEAN_DAYS, HALF_MEAN_DAYS + len(flux_sfu))
    return np.convolve(flux_sfu, window)[middle] / np.convolve(np.ones_like(flux_sfu), window)[middle]


def _bridged(series: Floats) -> Floats:
    known = np.isfinite(series)
    if known.all():
        return series
    if not known.any():
        raise InputError("the space weather has no usable value in the span that is needed")
    return np.interp(np.arange(len(series)), np.flatnonzero(known), series[known])
