"""Element sets wherever JSON holds them: OMM records by their keys, and TLE lines by their look."""

import itertools
import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from orbitlife._elements import tle_dialects
from orbitlife._elements.omm import KEYS
from orbitlife._elements.omm_syntax import BLANKS, Message
from orbitlife._elements.tle import name_in
from orbitlife._errors import InputError
from orbitlife._files.text import MAX_DEPTH, json_depth, too_deep

# The items of an outer list are read one by one. Anything else has to be held whole.
MAX_VALUE_CHARACTERS = 128 * 2**20
_MAX_BARREN_CHARACTERS = 2**21  # JSON that runs on for longer without a set is something else.
_MAX_BARREN_VALUES = 50_000
_RUN_CHARACTERS = 2**16
# An error this near the end of the text may only mean that the rest is in the next piece.
_CUT_CHARACTERS = 16

# Keys are compared without case or punctuation.
_ALIASES = {
    "norad_cat_id": ("norad", "noradid", "noradnumber", "satno", "satnum", "satid", "satelliteid", "catnr"),
    "object_name": ("name", "satname", "satellitename", "header", "title"),
    "object_id": ("intldes", "cosparid", "internationaldesignator"),
    "ra_of_asc_node": ("raan", "rightascension"),
    "arg_of_pericenter": ("argofperigee", "argumentofperigee", "argperigee"),
    "rev_at_epoch": ("revno",),
    "ephemeris_type": ("ephemtype",),
    "tle_line0": ("tle0", "line0"),
}
_PROPER = {key.replace("_", ""): key for key in KEYS}
_MEANINGS = {alias: key for key, aliases in _ALIASES.items() for alias in aliases} | _PROPER
_IDENTITY = ("norad_cat_id", "object_name", "object_id")
_CONVENTIONS = ("center_name", "ref_frame", "time_system", "mean_element_theory", "ephemeris_type")
_ERROR_KEYS = ("error", "login", "detail", "message")

_BETWEEN_VALUES = re.compile(r"[\s,\[\]]*")
_INNER_LIST = re.compile(r":\s*\[")
_SIGN_OF_A_SET = re.compile(r"[Mm](?:ean|EAN)[_ -]?[Mm]|\d\.\d{8}")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SHORTEST_LINE = 40

# A set's cells, by the names in KEYS.
_Fields = dict[str, str]


def json_messages(pieces: Iterable[str], label: str) -> Iterator[Message]:
    """The sets in a list, in one value, or in one value to a line."""
    found, barren, complaint = False, 0, None
    loose: list[str] = []
    for line, value, text in _values(pieces, label):
        if text is None:
            messages = [(line, _flat_cells(value))]
        elif isinstance(value, str) and "\n" not in value.strip():
            # A list of the lines of a file.
            loose = [*loose[-2:], value]
            closing = tle_dialects.line_number_of(tle_dialects.unwrapped(value)) == 2
            sets = _sets_in_lines(loose if closing else [value], whole=closing)
            messages, loose = list(_located(sets, "", line)), [] if sets else loose
        else:
            messages = list(_located(_sets_in(value, listed=True)[0], text, line))
            complaint = complaint or _complaint(value)
        found, barren = found or bool(messages), 0 if messages else barren + 1
        if barren > _MAX_BARREN_VALUES:
            raise InputError(f"the JSON runs on for {_MAX_BARREN_VALUES:,} values without a set", label, line)
        yield from messages
    if barren and not found:
        if complaint:
            raise InputError(f"is a service's error reply ({complaint[:200]!r}), not data", label, line)
        raise InputError(
            "the JSON has no TLE lines, and no OMM keys such as EPOCH and MEAN_MOTION", label, line
        )


def _values(pieces: Iterable[str], label: str) -> Iterator[tuple[int, Any, str | None]]:
    """The line, value and text of each item of the outer lists. A flat OMM record comes without its text."""
    # Numbers stay text, so that quoted and bare ones take the same path.
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    text, line, open_lists, wanted = "", 1, 0, 0
    for piece in itertools.chain(pieces, [None]):
        text, position, no_run_before = text + (piece or ""), 0, 0
        if piece is not None and len(text) < wanted:
            continue
        while True:
            between = _BETWEEN_VALUES.match(text, position)
            assert between is not None
            line, position = line + between[0].count("\n"), between.end()
            open_lists = _lists_open_after(between[0], open_lists, label, line)
            if position == len(text):
                break
            if position >= no_run_before:
                records, end = _flat_run(decoder, text, position)
                if records and open_lists < MAX_DEPTH:
                    yield from zip(_lines_of_run(text[position:end], line), records, itertools.repeat(None))
                    line, position = line + text.count("\n", position, end), end
                    continue
                no_run_before = position + _RUN_CHARACTERS
            if (decoded := _decoded(decoder, text, position, piece is None, label, line)) is None:
                break
            value, end = decoded
            if open_lists + json_depth(value) > MAX_DEPTH:
                raise too_deep(label, line)
            yield line, value, text[position:end]
            line, position = line + text.count("\n", position, end), end
        text = text[position:]
        # Decoding starts over for an unfinished value, so wait until there is twice as much of it.
        wanted = min(2 * len(text), MAX_VALUE_CHARACTERS)
    if open_lists:
        raise InputError("the JSON is cut short: its list is never closed", label, line)


def _lists_open_after(between: str, open_lists: int, label: str, line: int) -> int:
    if open_lists + between.count("[") > MAX_DEPTH:
        if len(between) > _MAX_BARREN_VALUES:
            raise InputError(
                "the JSON runs on with empty lists, or is nested deeper than the limit", label, line
            )
        steps = (1 if mark == "[" else -1 for mark in between if mark in "[]")
        if max(itertools.accumulate(steps, initial=open_lists)) > MAX_DEPTH:
            raise too_deep(label, line)
    return open_lists + between.count("[") - between.count("]")


def _decoded(
    decoder: json.JSONDecoder, text: str, start: int, final: bool, label: str, line: int
) -> tuple[Any, int] | None:
    """The value at `start` and its end, or None if the text to come may finish it."""
    try:
        return decoder.raw_decode(text, start)
    except RecursionError:
        raise too_deep(label, line) from None
    except json.JSONDecodeError as error:
        if final or not (error.pos > len(text) - _CUT_CHARACTERS or error.msg.startswith("Unterminated")):
            line += text.count("\n", start, error.pos)
            raise InputError(f"the JSON is broken or cut short ({error.msg})", label, line) from None
    if len(text) - start >= MAX_VALUE_CHARACTERS:
        limit_mib = MAX_VALUE_CHARACTERS // 2**20
        raise InputError(
            f"one JSON value passes the limit of {limit_mib} MiB; give a plain list", label, line
        )
    tail = max(start, len(text) - _MAX_BARREN_CHARACTERS)
    if tail > start and not _SIGN_OF_A_SET.search(text, tail):
        raise InputError("the JSON runs on for megabytes without an element set", label, line)
    return None


def _flat_run(decoder: json.JSONDecoder, text: str, start: int) -> tuple[list[Any], int]:
    """Many records in one call, and where they end; none unless all are OMM with nothing nested."""
    end = text.rfind("}", start, start + _RUN_CHARACTERS) + 1
    try:
        records = decoder.decode(f"[{text[start:end]}]")
    except (json.JSONDecodeError, RecursionError):
        return [], start
    flat = set(map(type, records)) == {dict} and text.count("{", start, end) == len(records)
    flat = flat and not (text.find("[", start, end) >= 0 and _INNER_LIST.search(text, start, end))
    return (records, end) if flat and all(map(_is_plain_omm, set(map(tuple, records)))) else ([], start)


def _lines_of_run(text: str, first_line: int) -> Iterator[int]:
    steps = [part.count("\n") for part in text.split("{")[1:-1]] if "\n" in text else itertools.repeat(0)
    return itertools.accumulate(steps, initial=first_line)


def _flat_cells(record: Any) -> list[str]:
    row = list(map(record.get, _spellings(tuple(record)), BLANKS))
    try:
        # The quickest test that every value is sound text.
        "".join(row).encode()
    except (TypeError, UnicodeEncodeError):
        return list(map(_sound, row))
    return row


def _sets_in(value: Any, listed: bool = False) -> tuple[list[_Fields], _Fields]:
    """The sets within a value, and the fields that it holds outside them.

    A set takes what it lacks from the objects around it. A `listed` record of an object that has no
    elements counts as a set, so that it is rejected and does not vanish.
    """
    if isinstance(value, str):
        return _sets_in_lines(value.splitlines()) if len(value) > _SHORTEST_LINE else [], {}
    if isinstance(value, list):
        if all(isinstance(item, str) for item in value):
            return _sets_in_lines([line for item in value for line in item.splitlines()]), {}
        return [each for item in value for each in _sets_in(item, listed=True)[0]], {}
    if not isinstance(value, dict):
        return [], {}

    own = _own_fields(value)
    sets = _own_lines(value, own)
    for item in value.values():
        if isinstance(item, dict | list):
            inner, outside = _sets_in(item)
            sets, own = sets + inner, outside | own
    if not sets:
        stated = own.get("mean_motion") or own.get("tle_line1") or (listed and own.get("norad_cat_id"))
        return ([own], {}) if stated else ([], own)
    if len(sets) > 1:
        # A name beside several sets is the reply's, unless a number goes with it.
        shared: tuple[str, ...] = (*_CONVENTIONS, *(_IDENTITY if "norad_cat_id" in own else ()))
    else:
        # Lines say it all, and a service's own copy of their fields may be rounded or in other units.
        shared = KEYS if "mean_motion" in sets[0] else (*_IDENTITY, "tle_line0", *_CONVENTIONS)
    own = {key: own[key] for key in shared if key in own}
    return [own | each for each in sets], {}


def _own_fields(record: dict[str, Any]) -> _Fields:
    cells = (record.get(key) if key else None for key in _spellings(tuple(record)))
    # A quantity may come as an object of its value and its unit.
    cells = (cell.get("value", cell.get("#text")) if isinstance(cell, dict) else cell for cell in cells)
    return {key: cell for key, cell in zip(KEYS, cells, strict=True) if cell and isinstance(cell, str)}


def _own_lines(record: dict[str, Any], own: _Fields) -> list[_Fields]:
    """The sets whose lines are among a record's texts, under any keys and in any order."""
    if "mean_motion" in own and _is_plain_omm(tuple(record)):
        return []
    texts = [item for item in record.values() if isinstance(item, str) and len(item) > _SHORTEST_LINE]
    if len(texts) > 1 and not any("\n" in text.strip() for text in texts):
        texts = [text for text in texts if _line_number(text)] or texts
        texts = sorted(texts, key=lambda text: text.strip()[0]) if len(texts) == 2 else texts
        return _sets_in_lines(texts)
    return [each for text in texts for each in _sets_in_lines(text.splitlines())]


def _sets_in_lines(lines: list[str], whole: bool = True) -> list[_Fields]:
    """Each pair of lines, with the name above it. If the lines are `whole`, a lone one counts too."""
    sets: list[_Fields] = []
    above = ""
    for line in filter(str.strip, lines):
        together, number = tle_dialects.run_together(line), _line_number(line)
        name = {"object_name": found} if (found := name_in(above)) else {}
        for before, first, second in together:
            named = {"object_name": name_in(before)} if name_in(before) else name
            sets.append(named | {"tle_line1": first, "tle_line2": second})
        if number == 2 and sets and "tle_line2" not in sets[-1]:
            sets[-1]["tle_line2"] = tle_dialects.unwrapped(line)
        elif number and whole and not together:
            sets.append(name | {f"tle_line{number}": tle_dialects.unwrapped(line)})
        above = line
    return sets


def _line_number(text: str) -> int | None:
    return tle_dialects.line_number_of(tle_dialects.unwrapped(text))


def _located(sets: list[_Fields], text: str, line: int) -> Iterator[Message]:
    """The sets as rows, each with the line on which its first line or its epoch stands in `text`."""
    position = 0 if len(sets) > 1 and "\n" in text else -1
    for fields in sets:
        if position >= 0 and (mark := fields.get("epoch") or fields.get("tle_line1")):
            found = text.find(mark, position + 1, position + _RUN_CHARACTERS)
            if found >= 0:
                line, position = line + text.count("\n", position, found), found
        yield line, [_sound(fields.get(key)) for key in KEYS]


def _complaint(value: Any) -> str | None:
    items = value.items() if isinstance(value, dict) else ()
    return next((said for key, said in items if key.lower() in _ERROR_KEYS and isinstance(said, str)), None)


def _sound(value: object) -> str:
    if not isinstance(value, str):
        return ""
    return value if value.isascii() else _SURROGATE.sub("\ufffd", value)


def plain_key(key: str) -> str:
    """Return the key without case or punctuation."""
    return re.sub(r"[^a-z\d]", "", key.lower())


@lru_cache(maxsize=256)
def _spellings(spelled: tuple[str, ...]) -> list[str | None]:
    """How a record spells each of KEYS. The proper name goes before an alias."""
    plain = {plain_key(key): key for key in spelled}
    found = {_MEANINGS[name]: plain[name] for name in _MEANINGS if name in plain}
    return [found.get(key) for key in KEYS]


@lru_cache(maxsize=256)
def _is_plain_omm(spelled: tuple[str, ...]) -> bool:
    """Whether a record has the standard's own keys for the node, the mean motion and the number."""
    plain = {re.sub(r"[^a-z]", "", key.lower()) for key in spelled}
    return plain >= {"noradcatid", "meanmotion", "raofascnode"}
