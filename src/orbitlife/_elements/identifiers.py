"""Catalogue numbers and international designators."""

import re

from orbitlife._files.cells import full_year, parse_integer

MAX_NORAD_ID = 999_999_999
MAX_ALPHA5_ID = 339_999
# Alpha-5 leaves out I and O, which look like digits.
ALPHA5_DIGITS = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"

_ALPHA5 = re.compile(r"[A-HJ-NP-Z]\d{4}", re.A)
_DESIGNATOR = re.compile(r"(?:(\d{4})-|(\d\d))([ \d]{3}) *([A-Z]{1,3})", re.A)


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


def long_designator(text: str) -> str:
    """98067A or 1998-067A as 1998-067A; anything else as the empty string."""
    found = _DESIGNATOR.fullmatch(text.strip().upper())
    if not found:
        return ""
    return f"{found[1] or full_year(int(found[2]))}-{found[3].replace(' ', '0')}{found[4]}"
