"""Plain and packed files as streams of bytes, within limits that stop a decompression bomb."""

import bz2
import gzip
import io
import itertools
import lzma
import re
import stat
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitlife._errors import InputError
from orbitlife._files import workbooks

STANDARD_INPUT = "-"

# A year of the whole catalogue is 1.6 GB as TLEs and 12 GB as JSON, and compresses 4 to 20 times.
MAX_BYTES = 128 * 2**30
MAX_EXPANSION = 250
ALWAYS_ALLOWED_BYTES = 64 * 2**20
MAX_NESTING = 4
MAX_MEMBERS = 1_000_000
BLOCK_BYTES = 4 * 2**20

# A pipe has no size to go by, and counts as a file of this size.
_PIPE_BYTES = 2**25

_COMPRESSED: dict[re.Pattern[bytes], Callable[[Any], Any]] = {
    re.compile(rb"\x1f\x8b"): gzip.open,
    re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)"): bz2.open,
    re.compile(rb"\xfd7zXZ"): lzma.open,
}
_ZIP = re.compile(rb"PK(\x03\x04|\x05\x06)")
_TAR = re.compile(rb".{257}ustar(\x0000|  \x00)", re.S)
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
# zipfile's ways to refuse a password, an unknown method or a garbled directory.
_ZIP_REFUSALS = (RuntimeError, ValueError, OverflowError)
# zipfile puts no bound on what one read of bzip2 or LZMA data expands to.
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_OTHER_KINDS = {
    b"\x28\xb5\x2f\xfd": "zstd data",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"%PDF": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an old Excel or Word document",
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


class _Metered(io.RawIOBase):
    """A stream whose reads are filled in whole, as a pipe's are not, and counted."""

    def __init__(self, stream: Any, allowance: _Allowance, label: str) -> None:
        self._stream, self._allowance, self._label = stream, allowance, label

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size: int = self._stream.readinto(buffer)
        self._allowance.take(size, self._label)
        return size


def members(path: str | Path) -> Iterator[Member]:
    """The files in `path`: itself, or what it unpacks to. Use up each one before asking for the next."""
    label = str(path)
    if label == STANDARD_INPUT:
        label = "standard input"
        piped = io.BufferedReader(_Metered(sys.stdin.buffer, _Allowance(_PIPE_BYTES), label))
        yield from _unpack(piped, label, _Allowance(_PIPE_BYTES), 0)
        return
    try:
        with _faults_named(label):
            status = Path(path).stat()
            if status.st_size > MAX_BYTES:
                raise InputError(f"is larger than the limit of {MAX_BYTES // 2**30} GiB; split it", label)
            stream = Path(path).open("rb")  # noqa: SIM115
    except InputError as error:
        yield _refused(label, error)
        return
    allowance = _Allowance(status.st_size if stat.S_ISREG(status.st_mode) else _PIPE_BYTES)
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
            magic = stream.peek(tarfile.BLOCKSIZE)
        opener = next((opener for sign, opener in _COMPRESSED.items() if sign.match(magic)), None)
        is_zip, is_tar = _ZIP.match(magic), _TAR.match(magic)
        if (opener or is_zip or is_tar) and depth >= MAX_NESTING:
            raise InputError(f"is packed more than {MAX_NESTING} levels deep, which is the limit", label)
        for start, kind in _OTHER_KINDS.items():
            if magic.startswith(start):
                raise InputError(
                    f"is {kind}; give text or .xlsx, plain or as gzip, bzip2, xz, zip or tar", label
                )
        if opener:
            yield from _unpack(opener(stream), label, allowance, depth + 1)
        elif is_tar:
            yield from _untar(stream, label, allowance, depth + 1)
        elif is_zip:
            if depth or not stream.seekable():
                # A zip is read from its end, and seeking in a compressed stream starts it over.
                stream = io.BytesIO(b"".join(_blocks(stream, label, allowance)))
            yield from _unzip(stream, label, allowance, depth + 1)
        else:
            yield Member(label, _blocks(stream, label, allowance))
    except InputError as error:
        yield _refused(label, error)


def _untar(stream: Any, label: str, allowance: _Allowance, depth: int) -> Iterator[Member]:
    """The regular files of a tar. Nothing is written to disk, and links are not followed."""
    # Headers, and the files that are passed over, have to be unpacked too.
    whole = _Allowance(allowance.limit_bytes // MAX_EXPANSION + 1)
    members_before = allowance.members
    with _faults_named(label), tarfile.open(fileobj=_Metered(stream, whole, label), mode="r|") as archive:
        for entry in archive:
            if entry.isfile() and not is_clutter(Path(entry.name)):
                allowance.members += 1
                allowance.take(0, label)
                yield from _unpack(archive.extractfile(entry), f"{label}/{entry.name}", allowance, depth)
                if allowance.spent or whole.spent:
                    return
    if allowance.members == members_before:
        raise InputError("is a tar with no files in it", label)


def _sheets(stream: Any, archive: zipfile.ZipFile, label: str, allowance: _Allowance) -> Iterator[Member]:
    if any(entry.compress_type not in _ZIP_METHODS for entry in archive.infolist()):
        raise InputError("is a workbook zipped by a method other than deflate; save it again", label)
    # zipfile reads no more of a file than its directory states.
    allowance.take(sum(entry.file_size for entry in archive.infolist()), label)
    for title, blocks in workbooks.sheets(stream, archive, label):
        yield Member(f"{label}/{title}", _counted(blocks, label, allowance))


def _counted(blocks: Iterator[bytes], label: str, allowance: _Allowance) -> Iterator[bytes]:
    for block in blocks:
        allowance.take(len(block), label)
        yield block


def _unzip(stream: Any, label: str, allowance: _Allowance, depth: int) -> Iterator[Member]:
    with _faults_named(label, *_ZIP_REFUSALS):
        archive = zipfile.ZipFile(stream)
    if workbooks.WORKBOOK_PART in archive.namelist():
        yield from _sheets(stream, archive, label, allowance)
        return
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise InputError("is an office document other than .xlsx; save it as CSV", label)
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
            if entry.compress_type not in _ZIP_METHODS:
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


def file_state(path: Path) -> str:
    """Return a text that changes when the file does, even if an older file takes its place."""
    try:
        status = path.stat()
    except OSError as error:
        return str(error.strerror)
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
