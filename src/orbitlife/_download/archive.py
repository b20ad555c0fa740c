"""The store of everything downloaded. It only grows.

Each reply becomes one zip that also holds its receipt, and appears by a rename. So there is no index
that a crash could leave claiming what the data does not hold.
"""

import errno
import json
import logging
import shutil
import uuid
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from orbitlife._download import clock
from orbitlife._download.receipts import WHOLE_CATALOGUE, Kind, Receipt
from orbitlife._download.settings import SPACE_WEATHER_NAME
from orbitlife._elements.reader import FORMAT_VERSION, MARKER_NAME, SETS_FOLDER, is_archive
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._files.containers import is_clutter

_log = logging.getLogger(__name__)

MIN_FREE_BYTES = 32 * 2**20
# A catalogue changes by a few percent in a week. One below this share of the last has lost a part.
LEAST_SHARE_OF_LAST = 0.8
# After this the last is no measure, so that a lasting change does not stop downloads for good.
_COMPARED_S = 7 * clock.DAY_S

_OTHER_FOLDER = "other"
# Hidden, so that the element reader passes over it.
_RECEIPT_NAME = ".receipt.json"
_REPLY_NAME = "reply.json"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError, TypeError, RuntimeError)


class Archive:
    """Get one from `open_archive`, which makes sure that no other process is adding to it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.space_weather_file = folder / SPACE_WEATHER_NAME
        self.satcat_file = folder / "satcat.csv"
        self.decays_file = folder / "decays.csv"
        self._latest_catalogue: Path | None = None
        self.receipts: dict[Path, Receipt] = {}
        for path in sorted(path for name in (SETS_FOLDER, _OTHER_FOLDER) for path in _zips(folder / name)):
            try:
                with zipfile.ZipFile(path) as stored:
                    self.receipts[path] = Receipt.from_json(stored.read(_RECEIPT_NAME))
            except _DAMAGE:
                _log.warning("%s has no readable receipt, so it does not count as downloaded", path)
            self._forget_older_catalogue(path)

    def _forget_older_catalogue(self, path: Path) -> None:
        """Hold the ids of the latest whole catalogue only: a year's would take most of a gigabyte.

        An older one keeps the objects that it was asked for by name.
        """
        receipt = self.receipts.get(path)
        if receipt and receipt.group == WHOLE_CATALOGUE and receipt.found:
            if older := self._latest_catalogue:
                held = self.receipts[older]
                self.receipts[older] = replace(held, found=held.found & held.asked)
            self._latest_catalogue = path

    def add(self, receipt: Receipt, reply: Iterable[bytes] = ()) -> None:
        has_sets = receipt.found and receipt.kind is not Kind.DECAY
        name = f"{receipt.time:%Y%m%dT%H%M%S}-{receipt.kind}-{uuid.uuid4().hex[:12]}.zip"
        path = self.folder / (SETS_FOLDER if has_sets else _OTHER_FOLDER) / name
        with replacing(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as stored:
            stored.writestr(_RECEIPT_NAME, receipt.to_json())
            if receipt.found:
                with stored.open(_REPLY_NAME, "w", force_zip64=True) as member:
                    for block in reply:
                        member.write(block)
        self.receipts[path] = receipt
        self._forget_older_catalogue(path)

    def require_room(self) -> None:
        """Called before a history is asked for, since one that cannot be kept must be asked for again."""
        if shutil.disk_usage(self.folder).free < MIN_FREE_BYTES:
            raise OSError(errno.ENOSPC, "the disk is nearly full")

    def of_kind(self, kind: Kind) -> list[Receipt]:
        """Oldest first."""
        return sorted((r for r in self.receipts.values() if r.kind is kind), key=lambda r: r.time)

    def shortfall(self, receipt: Receipt) -> str | None:
        """Say so if a catalogue has far fewer objects than the last one of its group."""
        sizes = [
            len(each.found)
            for each in self.of_kind(receipt.kind)
            if each.group == receipt.group and each.found and clock.within(each.time, _COMPARED_S)
        ]
        if sizes and len(receipt.found) < LEAST_SHARE_OF_LAST * sizes[-1]:
            return f"the catalogue has {len(receipt.found):,} objects, where the last had {sizes[-1]:,}"
        return None

    def last_asked(self, kind: Kind) -> dict[int, datetime]:
        return {key: receipt.time for receipt in self.of_kind(kind) for key in receipt.asked | receipt.found}

    def set_files(self, norad_ids: Iterable[int]) -> list[Path]:
        wanted = set(norad_ids)
        return [
            path
            for path, receipt in self.receipts.items()
            if receipt.kind is not Kind.DECAY and not wanted.isdisjoint(receipt.found)
        ]

    def all_set_files(self) -> list[Path]:
        return [path for path in self.receipts if path.parent.name == SETS_FOLDER]

    def decay_files(self) -> list[Path]:
        return [
            path for path, receipt in self.receipts.items() if receipt.kind is Kind.DECAY and receipt.found
        ]


@contextmanager
def open_archive(folder: Path) -> Iterator[Archive]:
    """The archive in `folder`, made if need be. A second run waits, and then finds nothing missing."""
    try:
        _refuse_other_folders(folder)
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock")
        try:
            lock.acquire(timeout=1)
        except Timeout:
            _log.warning("waiting for another download into %s", folder)
            lock.acquire()
        try:
            if not is_archive(folder):
                with replacing(folder / MARKER_NAME) as scratch:
                    scratch.write_text(json.dumps({"format_version": FORMAT_VERSION}) + "\n")
            for name in (".", SETS_FOLDER, _OTHER_FOLDER):
                for left_by_a_kill in (folder / name).glob(".*.part"):
                    left_by_a_kill.unlink()
            yield Archive(folder)
        finally:
            lock.release()
    except OSError as error:
        place = f": {error.filename}" if error.filename else ""
        cause = f"the download stopped ({error.strerror or error}{place}); what the archive held is safe"
        raise InputError(cause, folder) from None


def _zips(folder: Path) -> Iterator[Path]:
    return (path for path in folder.glob("*.zip") if not is_clutter(Path(path.name)))


def _refuse_other_folders(folder: Path) -> None:
    # Listed before the marker is looked for, since another run may be creating the archive just now.
    filled = folder.exists() and any(not is_clutter(Path(entry.name)) for entry in folder.iterdir())
    if not is_archive(folder) and filled:
        raise InputError(
            f"holds other files and no {MARKER_NAME}; give an archive, or a new or empty folder", folder
        )
