"""Catalogue numbers and international designators."""

import re
from collections.abc import Mapping
from typing import Any

from orbitlife._files.cells import full_year, parse_integer

MAX_NORAD_ID = 999_999_999
MAX_ALPHA5_ID = 339_999
# Alpha-5 leaves out I and O, which look like digits.
ALPHA5_DIGITS = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"

# Launch providers and SatNOGS count down from 99999. The catalogue itself skips these numbers.
_PLACEHOLDERS = (98_000, 99_999)

_PIECE_LETTERS, _LAUNCH_CHARACTERS = ALPHA5_DIGITS[10:], len("1998-067")

_ALPHA5 = re.compile(r"[A-HJ-NP-Z]\d{4}", re.A)
_DESIGNATOR = re.compile(r"(?:(\d{4})-|(\d\d))([ \d]{3}) *([A-Z]{1,3})", re.A)


def is_placeholder(norad_id: Any) -> Any:
    """Whether a number, or each of an array, is one that people give to any object that has none yet."""
    high = (norad_id >= _PLACEHOLDERS[0]) & (norad_id <= _PLACEHOLDERS[1])
    return high | (norad_id == 0) | (norad_id == 999_999) | (norad_id == MAX_NORAD_ID)


def parse_norad_id(text: str, decimal_mark: str = ".") -> int:
    """A catalogue number in digits or in Alpha-5. Raises ValueError."""
    text = text.strip().upper()
    if _ALPHA5.fullmatch(text):
        return ALPHA5_DIGITS.index(text[0]) * 10_000 + int(text[1:])
    try:
        norad_id = parse_integer(text, decimal_mark)
    except ValueError:
        norad_id = -1
    if not 0 <= norad_id <= MAX_NORAD_ID:
        raise ValueError("expected a catalogue number, such as 25544 or A0001")
    return norad_id


def format_alpha5(norad_id: int) -> str:
    return f"{ALPHA5_DIGITS[norad_id // 10_000]}{norad_id % 10_000:04d}"


def launch_mates(norad_id: int, designators: Mapping[int, str]) -> list[int]:
    """The other objects of an object's launch: those with its designator, and the pieces before it.

    A launch's pieces are numbered in their order, as were 99.6 % of the payloads since 2014.
    """
    if (own := designators.get(norad_id)) is None:
        return []
    piece = 0
    for letter in own[_LAUNCH_CHARACTERS:]:
        piece = piece * len(_PIECE_LETTERS) + _PIECE_LETTERS.find(letter) + 1
    named = {key for key, text in designators.items() if text.startswith(own[:_LAUNCH_CHARACTERS])}
    earlier = {key for key in range(norad_id - piece + 1, norad_id) if key not in designators}
    return sorted((named | earlier) - {norad_id})


def long_designator(text: str) -> str:
    """98067A or 1998-067A as 1998-067A; anything else as the empty string."""
    found = _DESIGNATOR.fullmatch(text.strip().upper())
    if not found:
        return ""
    return f"{found[1] or full_year(int(found[2]))}-{found[3].replace(' ', '0')}{found[4]}"
