"""CelesTrak: current sets, space weather and the satellite catalogue, with no account."""

import contextlib
import logging
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path

from orbitlife._download import clock
from orbitlife._download.archive import Archive
from orbitlife._download.connection import Connection, Reply
from orbitlife._download.receipts import Kind, Receipt
from orbitlife._download.replies import objects_in, text_of
from orbitlife._download.settings import Settings
from orbitlife._elements.decays import parse_decays
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._formats.space_weather import parse_space_weather, read_space_weather

_log = logging.getLogger(__name__)

# Our own choice, on the polite side.
LIMITS = {60: 25, 3600: 250}
UPDATE_INTERVAL_S = 2 * clock.HOUR_S

# Past this many objects, one request for all active satellites is kinder than one for each.
_MAX_SINGLE_QUERIES = 20
# "No GP data found" can come as an HTTP error, and many errors get an address blocked.
_MAX_ERRORS = 10
_GROUP = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


def group_name(text: str) -> str:
    name = text.strip().lower()
    if not _GROUP.fullmatch(name):
        raise InputError(f"the group is {text!r}; expected a CelesTrak group, such as cubesat or stations")
    return name


class CelesTrak:
    def __init__(self, settings: Settings, archive: Archive) -> None:
        self._archive = archive
        self._connection = Connection("CelesTrak", settings.celestrak_url, settings, LIMITS)

    def close(self) -> None:
        self._connection.close()

    def fetch_group(self, group: str) -> None:
        earlier = [receipt for receipt in self._archive.of_kind(Kind.CURRENT) if receipt.group == group]
        if not any(clock.within(receipt.time, UPDATE_INTERVAL_S) for receipt in earlier):
            self._store_sets(f"GROUP={group}", frozenset(), group)

    def fetch_current(self, norad_ids: Sequence[int]) -> None:
        if len(self._due(norad_ids)) > _MAX_SINGLE_QUERIES:
            self.fetch_group("active")
        errors = 0
        due = self._due(norad_ids)
        for done, norad_id in enumerate(due):
            if errors == _MAX_ERRORS:
                _log.warning(
                    "CelesTrak had nothing new for %d objects; the other %d are left for the next run",
                    *(errors, len(due) - done),
                )
                return
            errors += self._store_sets(f"CATNR={norad_id:d}", frozenset([norad_id]), None) != 200

    def fetch_space_weather(self) -> None:
        held = self._archive.space_weather_file

        def check(text: str) -> None:
            end_mjd, held_end_mjd = parse_space_weather(text, "SW-All.csv").end_mjd, 0
            with contextlib.suppress(InputError):
                held_end_mjd = read_space_weather(held).end_mjd
            if end_mjd < held_end_mjd:
                raise InputError("the space weather ends earlier than the copy in the archive")

        self._refresh("/SpaceData/SW-All.csv", held, UPDATE_INTERVAL_S, check)

    def fetch_satcat(self) -> None:
        self._refresh(
            "/pub/satcat.csv",
            self._archive.satcat_file,
            clock.DAY_S,
            lambda text: parse_decays(text, "satcat.csv"),
        )

    def _due(self, norad_ids: Sequence[int]) -> list[int]:
        """Those that have waited longest come first, so that a run cut short starves none."""
        asked = self._archive.last_asked(Kind.CURRENT)
        due = [key for key in norad_ids if not clock.within(asked.get(key), UPDATE_INTERVAL_S)]
        return sorted(due, key=lambda key: asked.get(key, datetime.min.replace(tzinfo=UTC)))

    def _store_sets(self, selection: str, asked: frozenset[int], group: str | None) -> int:
        # JSON, because the TLE format leaves out objects with six digits.
        with self._connection.request(f"/NORAD/elements/gp.php?{selection}&FORMAT=JSON") as reply:
            found: frozenset[int] = frozenset()
            if reply.status == 403 and reply.says("GP data has not updated"):
                _log.warning(
                    "CelesTrak has nothing newer for %s; the archive's copy, if any, is used", selection
                )
            elif not (reply.status in (200, 404) and reply.says("No GP data found")):
                self._check(reply)
                if not reply.head.startswith("["):
                    raise self._connection.refusal(reply, f"gave no sets for {selection}")
                found = objects_in(reply, self._connection)
            self._archive.add(Receipt(Kind.CURRENT, clock.now(), asked, found, group=group), reply.blocks())
            return reply.status

    def _refresh(self, path: str, target: Path, interval_s: float, check: Callable[[str], object]) -> None:
        """These files are complete in every edition, so a sound new one replaces the old."""
        if target.is_file() and clock.within(datetime.fromtimestamp(target.stat().st_mtime, UTC), interval_s):
            return
        with self._connection.request(path) as reply:
            self._check(reply)
            try:
                check(text_of(reply))
            except InputError as error:
                raise self._connection.unusable(str(error)) from None
            with replacing(target) as scratch, scratch.open("wb") as stream:
                stream.writelines(reply.blocks())

    def _check(self, reply: Reply) -> None:
        if reply.status != 200:
            self._connection.pause()
            raise self._connection.refusal(reply)
