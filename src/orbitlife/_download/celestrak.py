"""CelesTrak: current sets, space weather and the satellite catalogue, with no account."""

import contextlib
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from orbitlife._download import clock
from orbitlife._download.archive import LEAST_SHARE_OF_LAST, Archive
from orbitlife._download.connection import Connection, Reply, objects_in, text_of
from orbitlife._download.receipts import Kind, Receipt
from orbitlife._download.settings import Settings
from orbitlife._elements.satcat import parse_decays, read_decays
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
        """An object that is down gets an error, which ends the run. So those that had sets go first."""
        if len(self._due(norad_ids)) > MAX_SINGLE_QUERIES:
            self.fetch_group("active")
        if not (due := self._due(norad_ids)):
            return
        had_sets, down = self._had_sets(), self._listed_as_down()
        self._fetch_each([key for key in due if had_sets.get(key) and key not in down])
        try:
            if any(had_sets.get(key) is False and key not in down for key in due):
                self.fetch_satcat()
        finally:
            # An unusable SATCAT must not cost these objects their day.
            rest, down = self._due(due), self._listed_as_down()
            self._fetch_each([key for key in rest if key not in down])
        # A last set can be published after the re-entry.
        self._fetch_each([key for key in rest if key in down and had_sets.get(key)])

    def without_sets(self) -> set[int]:
        """Return the objects that had no set when last asked for, or that are down."""
        return {key for key, had in self._had_sets().items() if not had} | self._listed_as_down()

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
        held = self._archive.satcat_file

        def check(text: str) -> None:
            decays = parse_decays(text, "satcat.csv")
            lines, held_lines = (
                len(text.splitlines()),
                len(held.read_bytes().splitlines()) if held.is_file() else 0,
            )
            if lines < LEAST_SHARE_OF_LAST * held_lines:
                raise InputError(
                    f"the SATCAT has {lines:,} lines, where the last had {held_lines:,}; "
                    f"if that is right, delete {held}"
                )
            if len(decays) < LEAST_SHARE_OF_LAST * len(self._listed_as_down()):
                raise InputError(
                    f"the SATCAT lists far fewer re-entries than the last; if that is right, delete {held}"
                )

        self._refresh("/pub/satcat.csv", held, _SATCAT_INTERVAL_S, check)

    def _fetch_each(self, norad_ids: Sequence[int]) -> None:
        for norad_id in norad_ids:
            self._store_sets(f"CATNR={norad_id:d}", frozenset([norad_id]), None)

    def _had_sets(self) -> dict[int, bool]:
        """Return whether each object had a set when it was last asked for."""
        receipts = self._archive.of_kind(Kind.CURRENT)
        return {key: key in each.found for each in receipts for key in each.asked | each.found}

    def _listed_as_down(self) -> set[int]:
        path = self._archive.satcat_file
        try:
            return set(read_decays(path)) if path.is_file() else set()
        except InputError:
            return set()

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
            filled = replace(receipt, found=objects_in(reply, self._connection))
            # Other groups, such as the last month's launches, do shrink.
            if group == "active" and (shortfall := self._archive.shortfall(filled)):
                self._archive.add(receipt)
                raise self._connection.unusable(shortfall)
            self._archive.add(filled, reply.blocks())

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
