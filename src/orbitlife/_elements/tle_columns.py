"""The standard columns of a two-line set, checked and read for many sets at once."""

import re
import string

import numpy as np
from numpy.typing import NDArray

from orbitlife._arrays import Flags, Floats, Integers, Records
from orbitlife._elements.identifiers import ALPHA5_DIGITS
from orbitlife._elements.sets import SET_DTYPE

# A row of character codes for each line.
Characters = NDArray[np.uint8]

WIDTH = 69
_TEMPLATES = (
    "1 annndc xxxxxxxx ndnnd.dddddddd z.dddddddd snnnnnsn snnnnnsn n nnnnn",
    "2 annndcnnd.dddd nnd.dddd nnnnnnd nnd.dddd nnd.dddd nd.ddddddddnnnnnn",
)
_CLASSES = {
    "a": ALPHA5_DIGITS + " ",
    "c": string.ascii_uppercase + " ",
    "d": string.digits,
    "n": string.digits + " ",
    "s": "+- ",
    "x": string.ascii_letters + string.digits + " -",
    "z": "+- 0",
}
_PATTERNS = [
    re.compile("".join(f"[{re.escape(_CLASSES.get(symbol, symbol))}]" for symbol in template))
    for template in _TEMPLATES
]
_CHECKSUM_WEIGHTS = bytes(int(c) if c in string.digits else c == "-" for c in map(chr, range(256)))
_BLANK = ord(" ")
_MINUS = ord("-")
_MICROSECONDS_PER_EPOCH_DIGIT = 864

_CLASS_BITS = {symbol: 1 << bit for bit, symbol in enumerate(sorted(set("".join(_TEMPLATES))))}
_BITS_OF_CODE = np.array(
    [
        sum(bit for symbol, bit in _CLASS_BITS.items() if chr(code) in _CLASSES.get(symbol, symbol))
        for code in range(256)
    ],
    np.uint16,
)
_BITS_OF_COLUMN = np.array(
    [[_CLASS_BITS[symbol] for symbol in template] for template in _TEMPLATES], np.uint16
)
_LEADING_DIGIT = np.array([max(ALPHA5_DIGITS.find(chr(code)), 0) for code in range(256)])


def checksum(line: str) -> int:
    return sum(line.encode("ascii", "replace").translate(_CHECKSUM_WEIGHTS)) % 10


def fits_columns(line: str, line_number: int) -> bool:
    return _PATTERNS[line_number - 1].match(line.ljust(WIDTH)) is not None


def sound_pairs(first: Characters, second: Characters) -> Flags:
    """Which pairs have every field in its columns, one id, and checksums that are right or absent."""
    sound = _ids(first) == _ids(second)
    for lines, column_bits in zip((first, second), _BITS_OF_COLUMN, strict=True):
        sound &= (_BITS_OF_CODE.take(lines) & column_bits).all(axis=1)
        weights = np.frombuffer(lines.tobytes().translate(_CHECKSUM_WEIGHTS), np.uint8).reshape(-1, WIDTH)
        sums = weights[:, :-1].sum(axis=1, dtype=np.uint16)
        sound &= (lines[:, -1] == _BLANK) | (sums % 10 == weights[:, -1])
    return sound


def epoch_days(first: Characters) -> Integers:
    return _digits(first[:, 20:23])


def parse_pairs(first: Characters, second: Characters) -> Records:
    sets = np.empty(len(first), SET_DTYPE)
    sets["norad_id"] = _ids(first)
    year = _digits(first[:, 18:20])
    new_year = (year + np.where(year >= 57, 1900, 2000) - 1970).astype("M8[Y]").astype("M8[us]")
    # Counting from New Year makes day 366 of a common year the next 1 January, as it is meant.
    elapsed = (epoch_days(first) - 1) * 10**8 + _digits(first[:, 24:32])
    sets["epoch"] = new_year + (elapsed * _MICROSECONDS_PER_EPOCH_DIGIT).astype("m8[us]")
    sets["mean_motion_dot_rev_day2"] = _signs(first[:, 33]) * _digits(first[:, 35:43]) / 1e8
    sets["mean_motion_ddot_rev_day3"] = _with_exponent(first[:, 44:52])
    sets["bstar_per_earth_radius"] = _with_exponent(first[:, 53:61])
    sets["element_set_number"] = _digits(first[:, 64:68])
    sets["inclination_deg"] = _decimal(second[:, 8:16], 4)
    sets["raan_deg"] = _decimal(second[:, 17:25], 4)
    sets["eccentricity"] = _digits(second[:, 26:33]) / 1e7
    sets["arg_perigee_deg"] = _decimal(second[:, 34:42], 4)
    sets["mean_anomaly_deg"] = _decimal(second[:, 43:51], 4)
    sets["mean_motion_rev_day"] = _decimal(second[:, 52:63], 8)
    sets["revolution_number"] = _digits(second[:, 63:68])
    return sets


def _digits(field: Characters) -> Integers:
    """The number in some columns. A digit's low four bits are its value, and a blank's are zero."""
    value = np.zeros(len(field), np.int64)
    for column in (field & 15).T:
        value *= 10
        value += column
    return value


def _ids(lines: Characters) -> Integers:
    return _LEADING_DIGIT[lines[:, 2]] * 10_000 + _digits(lines[:, 3:7])


def _signs(column: Characters) -> Integers:
    return np.where(column == _MINUS, -1, 1)


def _decimal(field: Characters, places: int) -> Floats:
    """The float that parsing the text would give, by one division of exact integers."""
    return (_digits(field[:, : -places - 1]) * 10**places + _digits(field[:, -places:])) / 10**places


def _with_exponent(field: Characters) -> Floats:
    mantissa = _signs(field[:, 0]) * _digits(field[:, 1:6])
    exponent = _signs(field[:, 6]) * _digits(field[:, 7:]) - 5
    return mantissa * 10 ** np.maximum(exponent, 0) / 10 ** np.maximum(-exponent, 0)
