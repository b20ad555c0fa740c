"""Solar and geomagnetic indices, and the inputs that the density model makes of them."""

import logging
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._errors import InputError
from orbitlife._time import format_date

_log = logging.getLogger(__name__)

RADIO_BURST_SFU = 400.0
HALF_MEAN_DAYS = 40
_SLOTS_PER_DAY = 8
_MOST_FLARES_TOLD = 4


# A day is a flare's if it tops both neighbours by this many sfu, and by this share of their flux above
# `_UNVARYING_SFU`. Since 1957, 57 days did, and only 12 lay as far below both.
_LEAST_FLARE_SFU = 8.0
_FLARE_SHARE = 0.15
_UNVARYING_SFU = 40.0
# The last day has one neighbour. From this rise on, most such days turned out to be flares.
_FLARE_SHARE_ON_LAST_DAY = 0.3


@dataclass(frozen=True)
class Outlook:
    """A published forecast, by day or by month. `ap` is NaN where it gives none.

    `source` names a file that holds nothing else, and is empty for the forecast rows of an index file.
    `high` and `low` are MSAFE's 95 % and 5 % curves.
    """

    mjd: Floats = field(default_factory=lambda: np.empty(0))
    f107_sfu: Floats = field(default_factory=lambda: np.empty(0))
    ap: Floats = field(default_factory=lambda: np.empty(0))
    issued_mjd: float = -np.inf
    source: str = ""
    high: "Outlook | None" = None
    low: "Outlook | None" = None


@dataclass(frozen=True)
class SpaceWeather:
    """Indices as recorded, a row for each day from `first_mjd`; NaN marks a gap.

    `f107_sfu` is the observed flux, not the one adjusted to 1 AU. `ap` has eight columns, one for
    each three hours. Everything else is derived, so that cutting the record leaves no trace of later days.
    Where `outlooks` overlap, the first counts. With `keep_flares`, as in other tools, only a flux above
    400 is replaced. `sources` has each file's name, and the day from which it gives the indices.
    """

    first_mjd: int
    f107_sfu: Floats
    ap: Floats
    outlooks: tuple[Outlook, ...] = ()
    keep_flares: bool = False
    sources: tuple[tuple[str, int], ...] = ()

    @classmethod
    def constant(cls, f107_sfu: float, ap: float, first_mjd: float, end_mjd: float) -> "SpaceWeather":
        days = int(end_mjd) - int(first_mjd) + 1
        return cls(int(first_mjd), np.full(days, float(f107_sfu)), np.full((days, _SLOTS_PER_DAY), float(ap)))

    @property
    def end_mjd(self) -> int:
        """The midnight that ends the last recorded day."""
        return self.first_mjd + len(self.f107_sfu)

    @property
    def outlook(self) -> Outlook:
        """The first outlook, or an empty one."""
        return self.outlooks[0] if self.outlooks else Outlook()

    def known_at(self, mjd: float) -> "SpaceWeather":
        """Return the days that were complete at `mjd`, and the outlooks that had been issued."""
        issued = tuple(outlook for outlook in self.outlooks if outlook.issued_mjd <= mjd)
        if mjd >= self.end_mjd and len(issued) == len(self.outlooks):
            return self
        days = int(min(mjd, self.end_mjd)) - self.first_mjd
        if days < 1:
            raise InputError(
                f"the space weather starts on {format_date(self.first_mjd)}, after {format_date(mjd)}"
            )
        return replace(self, f107_sfu=self.f107_sfu[:days], ap=self.ap[:days], outlooks=issued)

    def around(self, start_mjd: float, end_mjd: float) -> "SpaceWeather":
        """Return just the days that bear on the model's inputs between two times."""
        # Twice the half-width: a radio burst inside a mean is itself replaced by a mean.
        margin_days = 2 * HALF_MEAN_DAYS + 2
        first = min(max(int(start_mjd) - margin_days - self.first_mjd, 0), len(self.f107_sfu) - 1)
        last = max(int(end_mjd) + margin_days - self.first_mjd, first + 1)
        return SpaceWeather(
            self.first_mjd + first, self.f107_sfu[first:last], self.ap[first:last], (), self.keep_flares
        )

    def require(self, start_mjd: float, end_mjd: float) -> None:
        if start_mjd < self.first_mjd or end_mjd > self.end_mjd:
            raise InputError(
                f"the space weather covers {format_date(self.first_mjd)} to {format_date(self.end_mjd - 1)}, "
                f"but {format_date(start_mjd)} to {format_date(end_mjd)} is needed; "
                "give a file that covers it"
            )

    @cached_property
    def flux_sfu(self) -> Floats:
        """Daily flux with gaps bridged, and with the radio bursts of flares, which heat no air, replaced."""
        burst = self.f107_sfu > RADIO_BURST_SFU
        flux = _bridged(np.where(burst, np.nan, self.f107_sfu))
        flux = flux if self.keep_flares else _without_spikes(flux)
        return np.where(burst, centred_mean(flux), flux) if burst.any() else flux

    def warn_of_flares(self, start_mjd: float, end_mjd: float) -> None:
        """Tell the user of the replaced days between two times."""
        days = np.flatnonzero(self.f107_sfu > self.flux_sfu)
        days = days[(self.first_mjd + days + 1 >= start_mjd) & (self.first_mjd + days <= end_mjd)]
        told = [
            f"{format_date(self.first_mjd + day)} ({self.f107_sfu[day]:.0f} → {self.flux_sfu[day]:.0f} sfu)"
            for day in days[-_MOST_FLARES_TOLD:]
        ]
        if told:
            more = f", and on {len(days) - len(told)} earlier day(s)" if len(days) > len(told) else ""
            _log.warning("a flare spike in F10.7 was replaced on %s%s", ", ".join(told), more)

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
        """Return the previous day's flux, the centred 81-day mean and the seven ap values. Ends are held."""
        slot = np.clip(((mjd - self.first_mjd) * _SLOTS_PER_DAY).astype(np.int64), 0, self.ap.size - 1)
        day = slot // _SLOTS_PER_DAY
        return self.flux_sfu[np.maximum(day - 1, 0)], self.mean_flux_sfu[day], self._ap_history[slot]


def centred_mean(flux_sfu: Floats) -> Floats:
    """Return the 81-day mean, over the days there are at either end."""
    window = np.ones(2 * HALF_MEAN_DAYS + 1)
    middle = slice(HALF_MEAN_DAYS, HALF_MEAN_DAYS + len(flux_sfu))
    return np.convolve(flux_sfu, window)[middle] / np.convolve(np.ones_like(flux_sfu), window)[middle]


def _without_spikes(flux_sfu: Floats) -> Floats:
    if len(flux_sfu) < 3:
        return flux_sfu
    before, after = np.append(flux_sfu[0], flux_sfu[:-1]), np.append(flux_sfu[1:], flux_sfu[-2])
    higher = np.maximum(before, after)
    share = np.append(np.full(len(flux_sfu) - 1, _FLARE_SHARE), _FLARE_SHARE_ON_LAST_DAY)
    spike = flux_sfu - higher > np.maximum(_LEAST_FLARE_SFU, share * (higher - _UNVARYING_SFU))
    return np.where(spike, (before + after) / 2, flux_sfu)


def _bridged(series: Floats) -> Floats:
    known = np.isfinite(series)
    if known.all():
        return series
    if not known.any():
        raise InputError("the space weather has no usable value in the span that is needed")
    return np.interp(np.arange(len(series)), np.flatnonzero(known), series[known])
