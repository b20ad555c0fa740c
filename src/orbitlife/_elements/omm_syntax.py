"""CCSDS messages in XML and KVN, and AMSAT's verbose form, reduced to rows of text a piece at a time."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from xml.parsers import expat

from orbitlife._elements.omm import KEYS, REQUIRED_KEYS
from orbitlife._errors import InputError
from orbitlife._files.cells import full_year
from orbitlife._files.tables import Header, Table
from orbitlife._files.text import MAX_DEPTH, split_lines, too_deep

# Few enough to stay in the processor's cache while they are read a column at a time.
ROWS_PER_PART = 2_000

# The line on which a message starts, and its cells in the order of the keys.
Message = tuple[int, list[str]]

BLANKS = ("",) * len(KEYS)
_KVN_UNIT = re.compile(r"(?<=[\d.]) *\[[^\[\]]*\]$")
_END_MARK = "\x1a"
# An OPM lists any number of burns.
_REPEATABLE = ("man_epoch_ignition",)

AMSAT_SIGN = re.compile(r"^[ \t>]*epoch time[ \t]*:[ \t]*\d", re.I | re.M)

_AMSAT_KEYS = {
    "satellite": "object_name",
    "catalog number": "norad_cat_id",
    "catalogue number": "norad_cat_id",
    "epoch time": "epoch",
    "element set": "element_set_no",
    "inclination": "inclination",
    "ra of node": "ra_of_asc_node",
    "eccentricity": "eccentricity",
    "arg of perigee": "arg_of_pericenter",
    "mean anomaly": "mean_anomaly",
    "mean motion": "mean_motion",
    "decay rate": "mean_motion_dot",
    "epoch rev": "rev_at_epoch",
}
_AMSAT_UNIT = re.compile(r"\s*(deg|rev)\S*$", re.I)
_AMSAT_EPOCH = re.compile(r"(\d\d)\s*(\d{1,3}\.\d+)", re.A)


def message_tables(messages: Iterable[Message], label: str, rows_per_part: int = 500) -> Iterator[Table]:
    """The messages in parts. Those of XML are long, and a part has to be full within a few megabytes."""
    header = Header(0, ",", KEYS)
    lines: list[int] = []
    rows: list[list[str]] = []
    try:
        for line, row in messages:
            lines.append(line)
            rows.append(row)
            if len(rows) == rows_per_part:
                yield Table(label, header, lines, rows)
                lines, rows = [], []
    except InputError:
        yield Table(label, header, lines, rows)
        raise
    yield Table(label, header, lines, rows)


def xml_messages(
    pieces: Iterable[str], label: str, keys: Sequence[str] = KEYS, state_keys: Sequence[str] = ()
) -> Iterator[Message]:
    """A message for each segment. With `state_keys`, it has its last state, and units as in KVN."""
    positions = {key: position for position, key in enumerate(keys)}
    parser = expat.ParserCreate()
    parser.buffer_text = True
    complete: list[Message] = []
    message: Message = (0, [""] * len(keys))
    content: list[str] = []
    depth, unit, in_covariance = 0, "", False

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, message, unit, in_covariance
        depth += 1
        content.clear()
        if depth > MAX_DEPTH:
            raise too_deep(label, parser.CurrentLineNumber)
        name = _local_name(tag)
        if name == "segment":
            message = (parser.CurrentLineNumber, [""] * len(keys))
        elif state_keys:
            unit = "".join(f" [{text}]" for key, text in attributes.items() if "unit" in key.lower())
            in_covariance |= name == "covariancematrix"
            if name == "statevector":
                for key in state_keys:
                    message[1][positions[key]] = ""

    def end(tag: str) -> None:
        nonlocal depth, in_covariance
        depth -= 1
        name = _local_name(tag)
        if in_covariance:
            in_covariance = name != "covariancematrix"
        elif name in positions:
            message[1][positions[name]] = "".join(content).strip() + unit
        elif name == "segment":
            complete.append(message)

    def refuse_doctype(*_: object) -> None:
        raise InputError(
            "the XML has a DOCTYPE; entities are never expanded", label, parser.CurrentLineNumber
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = content.append
    parser.StartDoctypeDeclHandler = refuse_doctype
    started = False
    try:
        for piece in pieces:
            parser.Parse(piece if started else piece.lstrip(), False)
            started = True
            yield from complete
            complete.clear()
        parser.Parse("", True)
    except expat.ExpatError as error:
        yield from complete
        cause = f"the XML is broken or cut short ({expat.ErrorString(error.code)})"
        raise InputError(cause, label, error.lineno) from None
    yield from complete


def kvn_messages(
    pieces: Iterable[str],
    label: str,
    keys: Sequence[str] = KEYS,
    required: Sequence[str] = REQUIRED_KEYS,
    version_key: str = "ccsds_omm_vers",
    *,
    with_units: bool = False,
) -> Iterator[Message]:
    wanted = {*keys, version_key}
    first_line, fields = 0, dict[str, str]()
    # The mark lands on the last line only if that has no line end.
    for number, line in enumerate(split_lines(itertools.chain(pieces, [_END_MARK]), label), 1):
        key, equals, value = line.partition("=")
        key = key.strip().lower()
        if not equals or key not in wanted:
            continue
        # Where the version line is left out, a key that comes again starts the next message.
        if fields and ((key in fields and key not in _REPEATABLE) or key == version_key):
            yield first_line, list(map(fields.get, keys, itertools.repeat("")))
            fields = {}
        if not fields:
            first_line = number
        value, unfinished, _ = value.partition(_END_MARK)
        if unfinished and key in required and not value.rstrip().endswith("]"):
            raise InputError(
                f"ends within {key.upper()}, with no line end; it may be cut short", label, number
            )
        value = value.strip()
        drop_unit = "[" in value and key != "object_name" and not with_units
        fields[key] = _KVN_UNIT.sub("", value) if drop_unit else value
    if fields:
        yield first_line, list(map(fields.get, keys, itertools.repeat("")))


def oem_segments(
    pieces: Iterable[str], label: str, keys: Sequence[str], state_keys: Sequence[str]
) -> Iterator[Message]:
    """A message for each segment of an OEM in KVN, with its metadata and its last state."""
    last_line, fields, in_covariance = 0, dict[str, str](), False
    for number, marked in enumerate(split_lines(itertools.chain(pieces, [_END_MARK]), label), 1):
        line, unfinished, _ = marked.partition(_END_MARK)
        words = line.split()
        first = words[0].lower() if words else "comment"
        if first == "meta_start":
            if last_line:
                yield last_line, list(map(fields.get, keys, itertools.repeat("")))
            last_line, fields, in_covariance = number, {}, False
        elif first in ("covariance_start", "covariance_stop"):
            in_covariance = first == "covariance_start"
        elif in_covariance or first in ("comment", "meta_stop") or first.startswith("#"):
            continue
        elif "=" in line:
            key, _, value = line.partition("=")
            if (key := key.strip().lower()) in keys:
                fields[key] = value.strip()
        elif len(words) not in (7, 10):
            raise InputError("expected a time and 6 or 9 numbers, in km and seconds", label, number)
        elif unfinished and _decimals(words[6]) < min(_decimals(words[5]), 6):
            raise InputError("ends within a state, with no line end; it may be cut short", label, number)
        else:
            last_line = number
            fields.update(zip(state_keys, words, strict=False))
    yield last_line or 1, list(map(fields.get, keys, itertools.repeat("")))


def _decimals(number: str) -> int:
    return len(number.partition(".")[2])


@lru_cache(maxsize=256)
def _local_name(tag: str) -> str:
    return tag.rpartition(":")[2].lower()


def amsat_messages(pieces: Iterable[str], label: str) -> Iterator[Message]:
    first_line, fields = 0, dict[str, str]()
    for number, line in enumerate(split_lines(pieces, label), 1):
        name, colon, value = line.partition(":")
        if not colon or (key := _AMSAT_KEYS.get(name.strip(" \t>").lower())) is None:
            continue
        if key in fields or key == "object_name":
            yield from _amsat_message(first_line, fields)
            fields = {}
        if not fields:
            first_line = number
        fields[key] = value.strip() if key == "object_name" else _AMSAT_UNIT.sub("", value.strip())
    yield from _amsat_message(first_line, fields)


def _amsat_message(line: int, fields: dict[str, str]) -> Iterator[Message]:
    if fields.keys() - {"object_name"}:
        fields = fields | {"bstar": "0", "epoch": _iso_epoch(fields.get("epoch", ""))}
        yield line, list(map(fields.get, KEYS, BLANKS))


def _iso_epoch(text: str) -> str:
    """A TLE's year and day as ISO 8601. Anything else is passed on, to be read or rejected as it is."""
    if not (found := _AMSAT_EPOCH.fullmatch(text)) or not 1 <= float(found[2]) < 367:
        return text
    moment = datetime(full_year(int(found[1])), 1, 1) + timedelta(days=float(found[2]) - 1)
    return moment.isoformat(timespec="microseconds")
