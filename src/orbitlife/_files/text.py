"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import io
import itertools
import logging
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from orbitlife._errors import InputError
from orbitlife._files.containers import members

_log = logging.getLogger(__name__)

MAX_LINE_CHARACTERS = 2**20
MAX_WHOLE_TEXT_CHARACTERS = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Bytes that are not UTF-8 are taken as Windows-1252, the superset of Latin-1 that Windows writes.
_REPAIRS: dict[int, str] = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
} | {0xFEFF: "", 0xA0: " ", 0xDCA0: " "}
_NEEDS_REPAIR = re.compile("[\udc80-\udcff\ufeff\xa0]")
_NOT_UTF8 = re.compile("[\udc80-\udc9f\udca1-\udcff]")
_WEB_PAGE = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype\s+html|html|head|body)\b", re.I | re.S
)
_TITLE = re.compile(r"<title>([^<]{1,200})</title>", re.I)

MAX_DEPTH = 32


def read_text(path: str | Path) -> str:
    """One text file, packed or not, with its line ends as \\n, plain spaces and no byte-order mark."""
    text = ""
    for count, member in enumerate(members(path)):
        if count:
            raise InputError("holds several files or sheets; expected one", path)
        text = joined(decode(member.blocks, member.label), member.label)
    return text


def joined(pieces: Iterable[str], label: str) -> str:
    kept: list[str] = []
    length = 0
    for piece in pieces:
        kept.append(piece)
        length += len(piece)
        if length > MAX_WHOLE_TEXT_CHARACTERS:
            limit_mib = MAX_WHOLE_TEXT_CHARACTERS // 2**20
            raise InputError(f"is larger than {limit_mib} MiB, the limit for this kind of file", label)
    return "".join(kept)


def decode(blocks: Iterable[bytes], label: str) -> Iterator[str]:
    decoder, warned = None, False
    for block in blocks:
        if decoder is None:
            encoding = _encoding(block[:4096], label)
            errors = "surrogateescape" if encoding == "utf-8" else "replace"
            decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
        text = decoder.decode(block)
        if not warned and not text.isascii() and _NOT_UTF8.search(text):
            warned = True
            _log.warning("%s is not UTF-8 and is read as Windows-1252; if names look wrong, resave it", label)
        yield _repaired(text)
    if decoder is not None:
        yield _repaired(decoder.decode(b"", final=True))


def whole_lines(pieces: Iterable[str], label: str) -> Iterator[str]:
    """The same text, cut only at line ends. Every piece ends with one."""
    rest, line = "", 1
    for piece in pieces:
        text, end = rest + piece, 0
        while found := text.rfind("\n", end, end + MAX_LINE_CHARACTERS + 1) + 1:
            end = found
        if end:
            yield text[:end]
        rest, line = text[end:], line + text.count("\n", 0, end)
        if len(rest) > MAX_LINE_CHARACTERS:
            cause = f"has a line longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
            raise InputError(cause, label, line)
    if rest:
        yield rest + "\n"


def split_lines(pieces: Iterable[str], label: str) -> Iterator[str]:
    streams = (io.StringIO(piece, newline="\n") for piece in whole_lines(pieces, label))
    return itertools.chain.from_iterable(streams)


def refuse_non_data(head: str, label: str | Path) -> None:
    """Name the two things that a failed download leaves behind."""
    if not head.strip():
        raise InputError("is empty", label)
    if _WEB_PAGE.match(head[:4096]):
        title = _TITLE.search(head[:8192])
        titled = f" titled {title[1].strip()!r}" if title else ""
        raise InputError(f"is an HTML page{titled}, not data; a download probably failed", label)


def printable(text: str) -> str:
    """Text that cannot move a terminal's cursor, change its colours or reorder the line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def _encoding(head: bytes, label: str) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if even + odd > len(head) / 100 or sum(byte < 9 for byte in head) > max(len(head) / 50, 4):
        raise InputError("is not a text file", label)
    return "utf-8"


def _repaired(text: str) -> str:
    return text if text.isascii() else _NEEDS_REPAIR.sub(lambda found: _REPAIRS[ord(found[0])], text)


def json_depth(value: Any) -> int:
    """How many lists and objects lie within each other in a decoded value."""
    depth, level = 0, [value]
    while level := [each for each in level if isinstance(each, dict | list)]:
        depth += 1
        level = [item for each in level for item in (each.values() if isinstance(each, dict) else each)]
    return depth


def too_deep(label: str, line: int | None = None) -> InputError:
    return InputError(f"is nested deeper than the limit of {MAX_DEPTH} levels", label, line)
