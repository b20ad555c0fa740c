"""Bringing the archive up to date, and reading from it what was asked for."""

import logging
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from orbitlife._download import clock
from orbitlife._download.archive import Archive, open_archive
from orbitlife._download.celestrak import MAX_SINGLE_QUERIES, CelesTrak, downloaded_at, group_name
from orbitlife._download.receipts import Kind
from orbitlife._download.settings import NO_ACCOUNT, Settings, load_settings
from orbitlife._download.spacetrack import SpaceTrack, reaches_today
from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._elements.reader import read_elements
from orbitlife._elements.satcat import read_decays, write_decays
from orbitlife._elements.sets import ElementSets, Rejection
from orbitlife._errors import DownloadError, InputError

_log = logging.getLogger(__name__)

_MAX_IDS_SHOWN = 20
# Forty queries for whole histories, and ten a day after. The services name no number.
_MOST_OBJECTS = 1000
# An older copy is no stand-in for a download that failed.
_RECENT_S = 7 * clock.DAY_S
_ONLY_ACTIVE = (
    "without a Space-Track account the catalogue holds only active satellites, no debris or rocket bodies; "
    "set SPACETRACK_IDENTITY and SPACETRACK_PASSWORD"
)


@dataclass(frozen=True)
class Request:
    """`since` and `until` bound the days on which a history's sets were published.

    `catalogue` is every object's current set, and the SATCAT. `again` believes no empty history.
    With `wait`, the objects' current sets are waited for if they cannot be had now; the catalogue always is.
    """

    norad_ids: Sequence[int] = ()
    groups: Sequence[str] = ()
    since: date | None = None
    until: date | None = None
    decays: bool = False
    space_weather: bool = False
    catalogue: bool = False
    again: bool = False
    wait: bool = False


@dataclass(frozen=True)
class Holdings:
    """What the archive has for a request. `norad_ids` includes the members of its groups.

    `can_go_on` despite the `failures` if they only passed over objects, or left recent copies to be used.
    """

    archive: Path
    norad_ids: list[int]
    absent_ids: list[int]
    set_files: list[Path]
    decays_file: Path | None
    space_weather_file: Path | None
    failures: list[str]
    why_absent: str
    needs_account: bool
    satcat_file: Path | None
    can_go_on: bool

    def absence(self) -> str:
        listed = ", ".join(map(str, self.absent_ids[:_MAX_IDS_SHOWN]))
        others = len(self.absent_ids) - _MAX_IDS_SHOWN
        return f"object {listed}{f' and {others:,} more' if others > 0 else ''}: {self.why_absent}"

    def error(self) -> InputError:
        """What went wrong, in one message."""
        advice = [NO_ACCOUNT] if self.needs_account and not self.set_files else []
        return InputError("; ".join([*(self.failures or [self.absence()]), *advice]))

    def elements(self) -> ElementSets:
        """The objects' sets. An object that has none is among the rejections."""
        elements = read_elements(self.set_files, self.norad_ids, raise_if_none=False)
        absent = [Rejection(str(self.archive), None, self.why_absent, key) for key in self.absent_ids]
        return replace(elements, rejections=(*elements.rejections, *absent))


def fetch_histories(norad_ids: Iterable[int], settings: Settings | None = None) -> ElementSets:
    """All sets of these objects. If a service fails, the archive's are used, with a warning."""
    holdings = fetch(Request(list(norad_ids)), settings or load_settings())
    if not holdings.set_files:
        raise holdings.error()
    for failure in holdings.failures:
        _log.warning("%s; using what the archive holds", failure)
    return holdings.elements()


def fetch_space_weather() -> Path | None:
    """The archive's file, brought up to date if CelesTrak answers. None if it has none."""
    holdings = fetch(Request(space_weather=True), load_settings())
    for failure in holdings.failures:
        _log.warning(
            "%s; using %s indices", failure, "the archive's" if holdings.space_weather_file else "the shipped"
        )
    return holdings.space_weather_file


def fetch(request: Request, settings: Settings) -> Holdings:
    """Return what the archive holds once the missing parts are downloaded.

    A service that fails is asked no more, and is named in `failures`.
    """
    groups = sorted({group_name(group) for group in request.groups})
    named_ids = {_checked_id(norad_id) for norad_id in request.norad_ids}
    if request.since and request.until and request.since > request.until:
        raise InputError(f"the span starts on {request.since}, after its end on {request.until}")
    _refuse_bulk_histories(len(named_ids))
    if request.catalogue and not settings.credentials:
        _log.warning(_ONLY_ACTIVE)
        groups = sorted({*groups, "active"})
    with open_archive(settings.archive) as archive, closing(CelesTrak(settings, archive)) as celestrak:
        # First, since a day's sets cannot be had later.
        steps: list[Callable[[], None]] = [partial(celestrak.fetch_group, group) for group in groups]
        if request.space_weather:
            steps.append(celestrak.fetch_space_weather)
        if request.catalogue or (request.decays and not (settings.credentials and (named_ids or groups))):
            steps.append(celestrak.fetch_satcat)
        if not settings.credentials:
            steps.append(partial(celestrak.fetch_current, sorted(named_ids)))
        failures = _run(steps)
        members = {group: _members(archive, group) for group in groups}
        if not failures:
            failures = [
                f"CelesTrak gave no sets for the group {name}" for name in groups if not members[name]
            ]
        single_ids = named_ids - celestrak.without_sets() if failures and not settings.credentials else set()
        can_go_on = not failures or _has_recent_copies(archive, request, groups, single_ids)

        ids = sorted(named_ids.union(*members.values()))
        if settings.credentials and (ids or request.catalogue):
            _refuse_bulk_histories(len(ids))
            with closing(SpaceTrack(settings, settings.credentials, archive)) as spacetrack:
                stand_in = None if failures else celestrak
                stopped = _run([partial(_ask_spacetrack, spacetrack, stand_in, request, ids)])
                failures += spacetrack.passed_over + stopped
                can_go_on &= not stopped
        holdings = _holdings(request, settings, archive, ids, failures, can_go_on)
    if holdings.needs_account and holdings.set_files:
        _log.warning(NO_ACCOUNT)
    return holdings


def _ask_spacetrack(
    spacetrack: SpaceTrack, celestrak: CelesTrak | None, request: Request, ids: list[int]
) -> None:
    """What Space-Track may not be asked again so soon comes from `celestrak`, unless that has failed."""
    if request.catalogue:
        spacetrack.fetch_catalogue(ids)
    if not ids:
        return
    spacetrack.fetch_histories(ids, request.since, request.until, request.again)
    left = spacetrack.fetch_latest(ids) if reaches_today(request.until) else []
    if left and (
        not celestrak or len(left) > MAX_SINGLE_QUERIES or _run([partial(celestrak.fetch_current, left)])
    ):
        if request.wait:
            spacetrack.fetch_latest(ids, wait=True)
        else:
            _log.warning(
                "today's sets of %d object(s) are missing, since Space-Track may be asked for current sets "
                "only once an hour; run again later",
                len(left),
            )
    if (
        request.decays
        and not spacetrack.fetch_decays(ids)
        and (not celestrak or _run([celestrak.fetch_satcat]))
    ):
        _log.warning(
            "some re-entry dates are missing, since Space-Track may be asked for them only once a day"
        )


def _refuse_bulk_histories(objects: int) -> None:
    if objects > _MOST_OBJECTS:
        raise InputError(
            f"{objects:,} objects are too many to ask for one by one; the limit is {_MOST_OBJECTS:,}, "
            "since the services suspend users for it. Get today's sets of all objects with "
            "`orbitlife fetch --catalogue`, and their past from Space-Track's yearly zips, "
            "which you download by hand and give as element files"
        )


def _has_recent_copies(archive: Archive, request: Request, groups: list[str], ids: set[int]) -> bool:
    """Return whether the archive can stand in for all that CelesTrak was to give."""
    current = [each for each in archive.of_kind(Kind.CURRENT) if clock.within(each.time, _RECENT_S)]
    answered = {key for each in current for key in each.found | each.asked}
    files = [archive.space_weather_file] if request.space_weather else []
    if request.catalogue or (request.decays and not archive.of_kind(Kind.DECAY)):
        files.append(archive.satcat_file)
    return (
        all(clock.within(downloaded_at(path), _RECENT_S) for path in files)
        and set(groups) <= {each.group for each in current if each.found}
        and ids <= answered
    )


def _checked_id(norad_id: int) -> int:
    try:
        return parse_norad_id(str(norad_id))
    except ValueError as error:
        raise InputError(f"the object is {norad_id!r}; {error}") from None


def _run(steps: Iterable[Callable[[], None]]) -> list[str]:
    try:
        for step in steps:
            step()
    except DownloadError as error:
        return [str(error)]
    return []


def _members(archive: Archive, group: str) -> set[int]:
    """Past members too: an object leaves its group when it re-enters, which is when it matters most."""
    return {
        key for receipt in archive.of_kind(Kind.CURRENT) if receipt.group == group for key in receipt.found
    }


def _holdings(
    request: Request,
    settings: Settings,
    archive: Archive,
    ids: list[int],
    failures: list[str],
    can_go_on: bool,
) -> Holdings:
    set_files = archive.set_files(ids)
    found = {norad_id for path in set_files for norad_id in archive.receipts[path].found}
    if failures:
        why_absent = "no sets in the archive, and the download failed"
    elif settings.credentials:
        in_span = " in that span" if request.since or request.until else ""
        why_absent = f"Space-Track has no sets of it{in_span}; check the number, or use `fetch --again`"
    else:
        why_absent = "CelesTrak gave no current set; the object may have re-entered, or the number be wrong"
    has_weather = request.space_weather and archive.space_weather_file.is_file()
    return Holdings(
        archive.folder,
        ids,
        [norad_id for norad_id in ids if norad_id not in found],
        archive.all_set_files() if request.catalogue else set_files,
        _gathered_decays(archive) if request.decays else None,
        archive.space_weather_file if has_weather else None,
        failures,
        why_absent,
        bool(request.norad_ids or request.groups) and not settings.credentials,
        archive.satcat_file if request.catalogue and archive.satcat_file.is_file() else None,
        can_go_on,
    )


def _gathered_decays(archive: Archive) -> Path | None:
    satcat = [archive.satcat_file] if archive.satcat_file.is_file() else []
    if not (satcat or archive.of_kind(Kind.DECAY)):
        return None
    # Space-Track's come last and win, since they can have the time of day.
    sources = satcat + archive.decay_files()
    write_decays(
        archive.decays_file, {key: mjd for path in sources for key, mjd in read_decays(path).items()}
    )
    return archive.decays_file
