"""Proximity matches: stretches of time in which two objects flew through the same air."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from orbitlife._arrays import Flags, Floats, Records
from orbitlife._config.study import Group, Matches
from orbitlife._constants import EARTH_RADIUS_M
from orbitlife._environment.weather import SpaceWeather
from orbitlife._study.history import History
from orbitlife._study.pairs import Verdict, mean_altitude_km
from orbitlife._time import to_mjd

_J2 = 1.08263e-3
_LEAST_COVERED_SHARE = 0.5


@dataclass(frozen=True)
class Encounter:
    """The window about the centre of two objects' longest usable encounter. Gaps are means over it."""

    group: str
    centre_mjd: float
    encounter_days: int
    altitude_km: float
    altitude_gap_km: float
    inclination_gap_deg: float
    raan_gap_deg: float
    f107_sfu: float
    max_daily_ap: float


@dataclass(frozen=True)
class Match(Encounter):
    """An encounter, and each object's mean B in it."""

    first_id: int
    second_id: int
    first_b_m2_kg: float
    second_b_m2_kg: float
    first_relative_error: float
    second_relative_error: float


@dataclass(frozen=True)
class _Track:
    """An object's orbit at the noon of each day from `first_day`, by its nearest set."""

    history: History
    first_day: int
    epoch_mjd: Floats
    altitude_km: Floats
    inclination_deg: Floats
    raan_deg: Floats


def find_matches(
    histories: Sequence[History], sphere_ids: set[int], groups: Mapping[str, Group], settings: Matches
) -> list[Match]:
    """At most one match for each group and each two objects, whichever of them turns out the parent."""
    ordered = sorted(histories, key=lambda history: history.norad_id)
    tracks = [_track(history) for history in ordered if history.kept_pairs.size]
    matches = [
        match
        for first, second in itertools.combinations(tracks, 2)
        if not {first.history.norad_id, second.history.norad_id} <= sphere_ids
        for match in _matches_between(first, second, groups, settings)
    ]
    order = {name: place for place, name in enumerate(groups)}
    return sorted(matches, key=lambda match: order[match.group])


def window_mean(pairs: Records, start_mjd: float, end_mjd: float) -> tuple[float, float] | None:
    """Mean B and its relative standard error, or None if good pairs cover too little of the window."""
    middles = (pairs["start_mjd"] + pairs["end_mjd"]) / 2
    inside = pairs[np.searchsorted(middles, start_mjd) : np.searchsorted(middles, end_mjd, "right")]
    kept = inside[inside["verdict"] == Verdict.KEPT]
    if len(kept) < 2:
        return None
    previous_end = np.concatenate([[-np.inf], kept["end_mjd"][:-1]])
    covered_days = (kept["end_mjd"] - np.maximum(kept["start_mjd"], previous_end)).sum()
    if covered_days < _LEAST_COVERED_SHARE * (end_mjd - start_mjd):
        return None
    # The pairs dropped for not decaying are noise too: without them, pure noise would pass for drag.
    measured = inside["b_m2_kg"][inside["verdict"] <= Verdict.NOT_DECAYING]
    if measured.mean() <= 0:
        return None
    independent = covered_days / (kept["end_mjd"] - kept["start_mjd"]).mean()
    return float(kept["b_m2_kg"].mean()), float(measured.std(ddof=1) / np.sqrt(independent) / measured.mean())


def _track(history: History) -> _Track:
    kept = history.kept_pairs
    first_day = int(kept["start_mjd"][0])
    noon_mjd = np.arange(first_day, int(kept["end_mjd"][-1]) + 1) + 0.5
    epochs = to_mjd(history.sets["epoch"])
    nearest = np.searchsorted((epochs[1:] + epochs[:-1]) / 2, noon_mjd)
    sets = history.sets[nearest]
    altitude_km = mean_altitude_km(sets)
    # The node turns by up to 9° a day, so two sets' nodes compare only at one time.
    latus_rectum = (1 + altitude_km * 1e3 / EARTH_RADIUS_M) * (1 - sets["eccentricity"] ** 2)
    cos_inclination = np.cos(np.radians(sets["inclination_deg"]))
    node_rate_deg_day = -1.5 * _J2 * 360 * sets["mean_motion_rev_day"] * cos_inclination / latus_rectum**2
    raan_deg = sets["raan_deg"] + node_rate_deg_day * (noon_mjd - epochs[nearest])
    return _Track(history, first_day, epochs[nearest], altitude_km, sets["inclination_deg"].copy(), raan_deg)


def _matches_between(
    first: _Track, second: _Track, groups: Mapping[str, Group], settings: Matches
) -> Iterator[Match]:
    both = first, second
    day = np.arange(
        max(track.first_day for track in both), min(track.first_day + len(track.epoch_mjd) for track in both)
    )

    def on_days(name: str) -> Floats:
        return np.array([getattr(track, name)[day - track.first_day] for track in both])

    day = day[np.ptp(on_days("altitude_km"), axis=0) <= max(g.limits.altitude_km for g in groups.values())]
    if not len(day):
        return
    altitude_km, inclination_deg, epoch_mjd = map(on_days, ("altitude_km", "inclination_deg", "epoch_mjd"))
    altitude_gap_km, inclination_gap_deg = np.ptp(altitude_km, axis=0), np.ptp(inclination_deg, axis=0)
    raan_gap_deg = np.abs((np.ptp(on_days("raan_deg"), axis=0) + 180) % 360 - 180)
    epoch_gap_days = np.maximum(np.ptp(epoch_mjd, axis=0), np.abs(epoch_mjd - (day + 0.5)).max(axis=0))
    for name, group in groups.items():
        close = (
            (altitude_gap_km <= group.limits.altitude_km)
            & (inclination_gap_deg <= group.limits.inclination_deg)
            & (raan_gap_deg <= group.limits.raan_deg)
            & (epoch_gap_days <= group.limits.epoch_days)
            & _both_within(altitude_km, group.altitude_km)
            & _both_within(inclination_deg, group.inclination_deg)
        )
        for encounter in _longest_first(day[close]):
            centre_mjd = float(encounter[0] + encounter[-1] + 1) / 2
            start_mjd, end_mjd = centre_mjd - settings.window_days / 2, centre_mjd + settings.window_days / 2
            means = [window_mean(track.history.pairs, start_mjd, end_mjd) for track in both]
            if not (means[0] and means[1]) or max(means[0][1], means[1][1]) * settings.min_drag_to_noise > 1:
                continue
            f107_sfu, max_daily_ap = _activity(first.history.weather, start_mjd, end_mjd)
            if max_daily_ap > (settings.max_daily_ap or np.inf):
                continue
            used = close & (np.abs(day + 0.5 - centre_mjd) <= max(settings.window_days / 2, 0.5))
            yield Match(
                name,
                centre_mjd,
                len(encounter),
                float(altitude_km[:, used].mean()),
                float(altitude_gap_km[used].mean()),
                float(inclination_gap_deg[used].mean()),
                float(raan_gap_deg[used].mean()),
                f107_sfu,
                max_daily_ap,
                first.history.norad_id,
                second.history.norad_id,
                means[0][0],
                means[1][0],
                means[0][1],
                means[1][1],
            )
            break


def _both_within(values: Floats, span: tuple[float, float]) -> Flags:
    return (values.min(axis=0) >= span[0]) & (values.max(axis=0) <= span[1])


def _longest_first(days: np.ndarray) -> list[np.ndarray]:
    runs = np.split(days, np.flatnonzero(np.diff(days) > 1) + 1) if len(days) else []
    return sorted(runs, key=len, reverse=True)


def _activity(weather: SpaceWeather, start_mjd: float, end_mjd: float) -> tuple[float, float]:
    """The mean flux and the highest daily Ap."""
    days = slice(max(int(start_mjd) - weather.first_mjd, 0), int(np.ceil(end_mjd)) - weather.first_mjd)
    daily_ap = weather.ap_slots.reshape(len(weather.ap), -1)[days].mean(axis=1)
    return float(weather.flux_sfu[days].mean()), float(daily_ap.max())
