"""Plain, gzip and zip files as streams of bytes, within limits that stop a decompression bomb."""

import gzip
import io
import itertools
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitlife._errors import InputError

# A year of the whole catalogue is 1.6 GB as TLEs and 12 GB as JSON, and compresses 4 to 20 times.
MAX_BYTES = 128 * 2**30
MAX_EXPANSION = 250
ALWAYS_ALLOWED_BYTES = 64 * 2**20
MAX_NESTING = 4
MAX_MEMBERS = 1_000_000
BLOCK_BYTES = 4 * 2**20

_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile)
# zipfile's ways to refuse a password, an unknown method or a garbled directory.
_ZIP_REFUSALS = (RuntimeError, ValueError, OverflowError)
_OTHER_KINDS = {
    b"BZh9": "bzip2 data",
    b"\xfd7zXZ": "xz data",
    b"\x28\xb5\x2f\xfd": "zstd data",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"%PDF": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document",
}


@dataclass(frozen=True)
class Member:
    """One file's content. `blocks` raises InputError where the content cannot be had."""

    label: str
    blocks: Iterator[bytes]


class _Allowance:
    """What one file on disk may still expand to, shared by everything inside it."""

    def __init__(self, file_bytes: int) -> None:
        self.limit_bytes = min(max(file_bytes * MAX_EXPANSION, ALWAYS_ALLOWED_BYTES), MAX_BYTES)
        self.used_bytes = 0
        self.members = 0

    @property
    def spent(self) -> bool:
        return self.used_bytes > self.limit_bytes or self.members > MAX_MEMBERS

    def take(self, size_bytes: int, label: str) -> None:
        self.used_bytes += size_bytes
        if self.members > MAX_MEMBERS:
            raise InputError(f"holds more than {MAX_MEMBERS:,} files, which is the limit", label)
        if self.spent:
            raise InputError(
                f"expands past {self.limit_bytes / 2**20:,.0f} MiB, the limit for a file of its size; "
                "if it is sound, unpack it first",
                label,
            )


def members(path: str | Path) -> Iterator[Member]:
    """The files in `path`: itself, or what it unpacks to. Use up each one before asking for the next."""
    label = str(path)
    try:
        with _faults_named(label):
            status = Path(path).stat()
            if status.st_size > MAX_BYTES:
                raise InputError(f"is larger than the limit of {MAX_BYTES // 2**30} GiB; split it", label)
            stream = Path(path).open("rb")  # noqa: SIM115
    except InputError as error:
        yield _refused(label, error)
        return
    # A pipe has no size to go by.
    allowance = _Allowance(status.st_size if stat.S_ISREG(status.st_mode) else 2**25)
    with stream:
        yield from _unpack(stream, label, allowance, 0)


def is_clutter(relative_path: Path) -> bool:
    """Hidden files, and what file managers leave in folders and zips."""
    return relative_path.name.lower() in ("thumbs.db", "desktop.ini") or any(
        part.startswith((".", "~$")) or part == "__MACOSX" for part in relative_path.parts if part != ".."
    )


def _unpack(stream: Any, label: str, allowance: _Allowance, depth: int) -> Iterator[Member]:
    try:
        with _faults_named(label):
            magic = stream.peek(8)[:8]
        is_gzip, is_zip = magic.startswith(b"\x1f\x8b"), magic.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if (is_gzip or is_zip) and depth >= MAX_NESTING:
            raise InputError(f"is packed more than {MAX_NESTING} levels deep, which is the limit", label)
        for start, kind in _OTHER_KINDS.items():
            if magic.startswith(start):
                raise InputError(f"is {kind}; give text, plain or packed with gzip or zip", label)
        if is_gzip:
            yield from _unpack(gzip.GzipFile(fileobj=stream, mode="rb"), label, allowance, depth + 1)
        elif is_zip:
            if depth or not stream.seekable():
                # A zip is read from its end, and seeking in a compressed stream starts it over.
                stream = io.BytesIO(b"".join(_blocks(stream, label, allowance)))
            yield from _unzip(stream, label, allowance, depth + 1)
        else:
            yield Member(label, _blocks(stream, label, allowance))
    except InputError as error:
        yield _refused(label, error)


def _unzip(stream: Any, label: str, allowance: _Allowance, depth: int) -> Iterator[Member]:
    with _faults_named(label, *_ZIP_REFUSALS):
        archive = zipfile.ZipFile(stream)
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError("is a workbook or an office document; save it as CSV", label)
    entries = [
        entry
        for entry in archive.infolist()
        if not entry.filename.endswith("/") and not is_clutter(Path(entry.filename))
    ]
    if not entries:
        raise InputError("is a zip with no files in it", label)
    allowance.members += len(entries)
    allowance.take(0, label)
    for entry in sorted(entries, key=lambda entry: entry.filename):
        if allowance.spent:
            return
        inner_label = f"{label}/{entry.filename}"
        try:
            if entry.flag_bits & 1:
                raise InputError("is protected by a password; unpack it first", inner_label)
            # zipfile puts no bound on what one read of bzip2 or LZMA data expands to.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("is zipped by a method other than deflate; unpack it first", inner_label)
            with _faults_named(inner_label, *_ZIP_REFUSALS):
                inner = archive.open(entry)
        except InputError as error:
            yield _refused(inner_label, error)
            continue
        with inner:
            yield from _unpack(inner, inner_label, allowance, depth)


def _blocks(stream: Any, label: str, allowance: _Allowance) -> Iterator[bytes]:
    block = bytearray()
    try:
        with _faults_named(label):
            while piece := stream.read1(2**18):
                allowance.take(len(piece), label)
                block += piece
                if len(block) >= BLOCK_BYTES:
                    yield bytes(block)
                    block.clear()
    except InputError:
        # What came before the damage is still good.
        if block:
            yield bytes(block)
        raise
    if block:
        yield bytes(block)


def _refused(label: str, error: InputError) -> Member:
    def fail(_: None) -> bytes:
        raise error

    return Member(label, map(fail, itertools.repeat(None)))


@contextmanager
def _faults_named(label: str, *others: type[Exception]) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise InputError("no such file or folder", label) from None
    except IsADirectoryError:
        raise InputError("is a folder; expected a file", label) from None
    except PermissionError:
        raise InputError("may not be read (permission denied)", label) from None
    except InputError:
        raise
    except _DAMAGE + others as error:
        raise InputError(f"is damaged or cut short ({error})", label) from None
