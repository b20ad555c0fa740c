"""One record of space weather from several files and the shipped indices."""

import logging
from collections.abc import Iterable, Sequence
from functools import cache
from os import PathLike, fspath

import numpy as np

from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._files.text import read_text
from orbitlife._formats.outlooks import parse_outlook
from orbitlife._formats.space_weather import parse_space_weather, read_space_weather
from orbitlife._time import format_date

_log = logging.getLogger(__name__)

WeatherPaths = str | PathLike[str] | Iterable[str | PathLike[str]] | None


@cache
def shipped_weather() -> SpaceWeather:
    return read_space_weather()


def path_list(paths: WeatherPaths) -> list[str]:
    return [fspath(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths or ())]


def merged_weather(paths: WeatherPaths = None, fallbacks: Sequence[SpaceWeather] = ()) -> SpaceWeather:
    """Return each day from the newest of the files that has it, else from `fallbacks`, else as shipped.

    Outlook files come before the forecast rows of index files, and the shorter before the longer.
    """
    records: list[SpaceWeather] = []
    outlooks: list[Outlook] = []
    for path in path_list(paths):
        text = read_text(path)
        if (outlook := parse_outlook(text, path)) is not None:
            outlooks.append(outlook)
        else:
            records.append(parse_space_weather(text, path, gaps_matter=False))
    if not (records or outlooks or fallbacks):
        return shipped_weather()
    records = [*sorted(records, key=lambda record: -record.end_mjd), *fallbacks, shipped_weather()]
    first_mjd, end_mjd = min(each.first_mjd for each in records), max(each.end_mjd for each in records)
    flux_sfu, ap = np.full(end_mjd - first_mjd, np.nan), np.full((end_mjd - first_mjd, 8), np.nan)
    for record in reversed(records):
        days = slice(record.first_mjd - first_mjd, record.end_mjd - first_mjd)
        for merged, own in ((flux_sfu[days], record.f107_sfu), (ap[days], record.ap)):
            np.copyto(merged, own, where=np.isfinite(own))
    gaps = np.flatnonzero(np.isnan(flux_sfu) | np.isnan(ap).any(axis=1))
    # Gaps before the first satellite bear on nothing.
    if len(gaps := gaps[first_mjd + gaps >= shipped_weather().first_mjd]):
        _log.warning(
            "no source has F10.7 and ap on %d day(s) from %s to %s; the gaps will be interpolated",
            *(len(gaps), format_date(first_mjd + gaps[0]), format_date(first_mjd + gaps[-1])),
        )
    outlooks.sort(key=lambda each: (each.mjd[-1] - each.mjd[0] > 100, -each.issued_mjd))
    outlooks += sorted(
        (each for record in records for each in record.outlooks), key=lambda each: -each.issued_mjd
    )
    return SpaceWeather(first_mjd, flux_sfu, ap, tuple(outlooks))
