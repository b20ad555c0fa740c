"""OMM in JSON, XML and KVN, reduced to rows of text a piece at a time."""

import itertools
import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from xml.parsers import expat

from orbitlife._elements.omm import KEYS, REQUIRED_KEYS
from orbitlife._errors import InputError
from orbitlife._files.tables import Header, Table, column_name
from orbitlife._files.text import split_lines

# Few enough to stay in the processor's cache while they are read a column at a time.
ROWS_PER_PART = 2_000
MAX_DEPTH = 32
MAX_RECORD_CHARACTERS = 2**20

# The line on which a message starts, and its cells in the order of KEYS.
Message = tuple[int, list[str]]

_POSITIONS = {key: position for position, key in enumerate(KEYS)}
_BLANKS = ("",) * len(KEYS)
_RUN_CHARACTERS = 2**16
_BETWEEN_RECORDS = re.compile(r"[\s,\[\]]*")
_KVN_UNIT = re.compile(r"(?<=[\d.]) *\[[^\[\]]*\]$")
_END_MARK = "\x1a"
_SURROGATE = re.compile("[\ud800-\udfff]")


def message_tables(messages: Iterable[Message], label: str) -> Iterator[Table]:
    header = Header(0, ",", KEYS)
    lines: list[int] = []
    rows: list[list[str]] = []
    try:
        for line, row in messages:
            lines.append(line)
            rows.append(row)
            if len(rows) == ROWS_PER_PART:
                yield Table(label, header, lines, rows)
                lines, rows = [], []
    except InputError:
        yield Table(label, header, lines, rows)
        raise
    yield Table(label, header, lines, rows)


def json_messages(pieces: Iterable[str], label: str) -> Iterator[Message]:
    """Objects in a list, alone, or one to a line."""
    # Numbers stay text, so that quoted and bare ones take the same path.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    text, line, open_lists = "", 1, 0
    fault = None
    for piece in pieces:
        text, position, no_run_before, fault = text + piece, 0, 0, None
        while True:
            between = _BETWEEN_RECORDS.match(text, position)
            assert between is not None
            line += between[0].count("\n")
            open_lists += between[0].count("[") - between[0].count("]")
            position = between.end()
            if open_lists > MAX_DEPTH:
                raise _too_deep(label, line)
            if position == len(text):
                break
            if position >= no_run_before:
                records, end = _json_run(decoder, text, position)
                if records:
                    yield from _run_messages(records, text[position:end], label, line)
                    line += text.count("\n", position, end)
                    position = end
                    continue
                no_run_before = position + _RUN_CHARACTERS
            try:
                record, end = decoder.raw_decode(text, position)
            except RecursionError:
                raise _too_deep(label, line) from None
            except json.JSONDecodeError as error:
                # The rest of the record may be in the next piece.
                fault_line = line + text.count("\n", position, error.pos)
                fault = InputError(f"the JSON is broken or cut short ({error.msg})", label, fault_line)
                if len(text) - position > MAX_RECORD_CHARACTERS:
                    raise fault from None
                break
            yield line, _json_cells(record, label, line)
            line += text.count("\n", position, end)
            position = end
        text = text[position:]
    if fault or open_lists:
        raise fault or InputError("the JSON is cut short: its list is never closed", label, line)


def xml_messages(pieces: Iterable[str], label: str) -> Iterator[Message]:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    complete: list[Message] = []
    message: Message = (0, list(_BLANKS))
    content: list[str] = []
    depth = 0

    def start(tag: str, _: dict[str, str]) -> None:
        nonlocal depth, message
        depth += 1
        content.clear()
        if depth > MAX_DEPTH:
            raise _too_deep(label, parser.CurrentLineNumber)
        if _local_name(tag) == "segment":
            message = (parser.CurrentLineNumber, list(_BLANKS))

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        name = _local_name(tag)
        if name in _POSITIONS:
            message[1][_POSITIONS[name]] = "".join(content).strip()
        elif name == "segment":
            complete.append(message)

    def refuse_doctype(*_: object) -> None:
        raise InputError(
            "the XML has a DOCTYPE; entities are never expanded", label, parser.CurrentLineNumber
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = content.append
    parser.StartDoctypeDeclHandler = refuse_doctype
    started, since_last_message = False, 0
    try:
        for piece in pieces:
            parser.Parse(piece if started else piece.lstrip(), False)
            started = True
            since_last_message = 0 if complete else since_last_message + len(piece)
            if since_last_message > 8 * MAX_RECORD_CHARACTERS:
                raise InputError("the XML runs on for megabytes without an element set", label)
            yield from complete
            complete.clear()
        parser.Parse("", True)
    except expat.ExpatError as error:
        yield from complete
        cause = f"the XML is broken or cut short ({expat.ErrorString(error.code)})"
        raise InputError(cause, label, error.lineno) from None
    yield from complete


def kvn_messages(pieces: Iterable[str], label: str) -> Iterator[Message]:
    first_line, fields = 0, dict[str, str]()
    # The mark lands on the last line only if that has no line end.
    for number, line in enumerate(split_lines(itertools.chain(pieces, [_END_MARK]), label), 1):
        key, equals, value = line.partition("=")
        key = key.strip().lower()
        if not equals or (key not in _POSITIONS and key != "ccsds_omm_vers"):
            continue
        # Where the version line is left out, a key that comes again starts the next message.
        if fields and (key in fields or key == "ccsds_omm_vers"):
            yield first_line, list(map(fields.get, KEYS, _BLANKS))
            fields = {}
        if not fields:
            first_line = number
        value, unfinished, _ = value.partition(_END_MARK)
        if unfinished and key in REQUIRED_KEYS:
            raise InputError(
                f"ends within {key.upper()}, with no line end; it may be cut short", label, number
            )
        value = value.strip()
        fields[key] = _KVN_UNIT.sub("", value) if "[" in value and key != "object_name" else value
    if fields:
        yield first_line, list(map(fields.get, KEYS, _BLANKS))


def _json_run(decoder: json.JSONDecoder, text: str, start: int) -> tuple[list[Any], int]:
    """Many records in one call, and where they end; none unless each has just its own pair of braces."""
    end = text.rfind("}", start, start + _RUN_CHARACTERS) + 1
    try:
        records = decoder.decode(f"[{text[start:end]}]")
    except (json.JSONDecodeError, RecursionError):
        return [], start
    flat = set(map(type, records)) == {dict} and text.count("{", start, end) == len(records)
    return (records, end) if flat else ([], start)


def _run_messages(records: list[Any], text: str, label: str, first_line: int) -> Iterator[Message]:
    steps = [part.count("\n") for part in text.split("{")[1:-1]] if "\n" in text else itertools.repeat(0)
    for line, record in zip(itertools.accumulate(steps, initial=first_line), records, strict=False):
        yield line, _json_cells(record, label, line)


def _json_cells(record: Any, label: str, line: int) -> list[str]:
    if not isinstance(record, dict):
        raise InputError("the JSON holds something other than element sets", label, line)
    keys = _json_keys(tuple(record))
    if not any(keys):
        said = next((value for key, value in record.items() if key.lower() in ("error", "login")), None)
        if isinstance(said, str):
            raise InputError(f"is a service's error reply ({said[:200]!r}), not data", label, line)
        raise InputError("the JSON has no OMM keys, such as EPOCH and MEAN_MOTION", label, line)
    row = list(map(record.get, keys, _BLANKS))
    try:
        # The quickest test that every value is sound text.
        "".join(row).encode()
    except (TypeError, UnicodeEncodeError):
        return [_SURROGATE.sub("\ufffd", value) if isinstance(value, str) else "" for value in row]
    return row


@lru_cache(maxsize=16)
def _json_keys(spelled: tuple[str, ...]) -> list[str | None]:
    """How a record spells each of KEYS."""
    spellings = {column_name(key): key for key in spelled}
    return [spellings.get(key) for key in KEYS]


@lru_cache(maxsize=256)
def _local_name(tag: str) -> str:
    return tag.rpartition(":")[2].lower()


def _too_deep(label: str, line: int) -> InputError:
    return InputError(f"is nested deeper than the limit of {MAX_DEPTH} levels", label, line)
