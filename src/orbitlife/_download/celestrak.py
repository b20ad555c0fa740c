"""CelesTrak: current sets, space weather and the satellite catalogue, with no account."""

import contextlib
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from orbitlife._download import clock
from orbitlife._download.archive import Archive
from orbitlife._download.connection import Connection, Reply, objects_in, text_of
from orbitlife._download.receipts import Kind, Receipt
from orbitlife._download.settings import Settings
from orbitlife._elements.satcat import parse_decays
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._formats.space_weather import parse_space_weather, read_space_weather

# Our own choice, on the polite side.
LIMITS = {60: 25, 3600: 250}
UPDATE_INTERVAL_S = 2 * clock.HOUR_S

# Past this many objects, one request for all active satellites is kinder than one for each.
MAX_SINGLE_QUERIES = 20
# A little under a day, so that a daily job that starts a minute early still gets it.
_SATCAT_INTERVAL_S = 23 * clock.HOUR_S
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
        if len(self._due(norad_ids)) > MAX_SINGLE_QUERIES:
            self.fetch_group("active")
        for norad_id in self._due(norad_ids):
            self._store_sets(f"CATNR={norad_id:d}", frozenset([norad_id]), None)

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
            _SATCAT_INTERVAL_S,
            lambda text: parse_decays(text, "satcat.csv"),
        )

    def _due(self, norad_ids: Sequence[int]) -> list[int]:
        """Those that have waited longest come first, so that a run cut short starves none."""
        asked = self._archive.last_asked(Kind.CURRENT)
        due = [key for key in norad_ids if not clock.within(asked.get(key), UPDATE_INTERVAL_S)]
        return sorted(due, key=lambda key: asked.get(key, datetime.min.replace(tzinfo=UTC)))

    def _store_sets(self, selection: str, asked: frozenset[int], group: str | None) -> None:
        # JSON, because the TLE format leaves out objects with six digits.
        with self._connection.request(f"/NORAD/elements/gp.php?{selection}&FORMAT=JSON") as reply:
            receipt = Receipt(Kind.CURRENT, clock.now(), asked, group=group)
            if reply.says("GP data has not updated") or reply.says("No GP data found"):
                # Noted, so that the next run starts with another object.
                self._archive.add(receipt)
                self._check(reply)
                return
            self._check(reply)
            if not reply.head.startswith("["):
                raise self._connection.refusal(reply, f"gave no sets for {selection}")
            self._archive.add(replace(receipt, found=objects_in(reply, self._connection)), reply.blocks())

    def _refresh(self, path: str, target: Path, interval_s: float, check: Callable[[str], object]) -> None:
        """These files are complete in every edition, so a sound new one replaces the old."""
        if clock.within(downloaded_at(target), interval_s):
            return
        with self._connection.request(path) as reply:
            self._check(reply)
            try:
                check(text_of(reply))
            except InputError as error:
                raise self._connection.unusable(str(error)) from None
            with replacing(target) as scratch, scratch.open("wb") as stream:
                stream.writelines(reply.blocks())
        os.utime(target, (clock.now().timestamp(),) * 2)

    def _check(self, reply: Reply) -> None:
        """Stop at any reply but a 200, as CelesTrak asks."""
        if reply.status != 200:
            self._connection.pause()
            raise self._connection.refusal(reply)


def downloaded_at(path: Path) -> datetime | None:
    return datetime.fromtimestamp(path.stat().st_mtime, UTC) if path.is_file() else None
