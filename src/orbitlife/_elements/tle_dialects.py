"""Putting irregular two-line sets back into the standard columns, or saying what is wrong with them."""

import re

from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._elements.tle_columns import WIDTH, checksum, fits_columns

# Indentation, a mail's quoting, and what a spreadsheet puts around a cell.
_WRAPPING = " \t\x1a>\"',;"
_START = re.compile(r"([12])\s+([A-Z]\d{4}|\d{1,9})[A-Z]?(?: |$)", re.A)
# As in Gpredict's `TLE1=`, or a script's `line1 = "`.
_LABEL = re.compile(r"\"?[A-Z][\w ]{0,15}\"? ?[=:] *[\"']?(?=[12] )")
_OPENING = r"1\s+(?P<id>[A-Z]?\d{1,5})[A-Z]?\s"
_RUN_TOGETHER = re.compile(
    rf"(?P<first>{_OPENING}[^.]{{4,24}}\.\d{{8}}\s.{{18,40}}?)(?:[\s,;|\"']|\\[rn]){{0,12}}"
    r"(?P<second>2\s+(?P=id)\s+\d{1,3}\.\d{4}\s.{28,42}?\.\d{8}(?:(?!1\s+[A-Z]?\d{4,5}[A-Z]\s)[ \d]){0,6})",
    re.A,
)
_SHORTEST_PAIR = 100
_ID = ("catalogue number", r" +([A-HJ-NP-Z]\d{4}|\d{1,5})[A-Z]?(?= )")
_ANGLE = r" +(\d{1,3}\.\d{4})(?= )"
_EXPONENTIAL = r"[+-]?\d{5}(?:[+-]\d\d?| 0)(?!\S)"
_FIELDS = [
    [(name, re.compile(pattern, re.A)) for name, pattern in fields]
    for fields in (
        [
            _ID,
            ("epoch", r" +(?:([A-Z\d][A-Z\d -]{0,7}?) +)??(\d\d(?:\d{3}| \d\d| {1,2}\d)\.\d{8})(?= )"),
            ("first derivative of the mean motion", r" +([+-]?)0?(\.\d{8})(?= )"),
            ("drag term", rf"(?: +({_EXPONENTIAL}))? +({_EXPONENTIAL})"),
            ("element set number", r"(?: +(\d)(?= +\d))? *(\d{0,5})(?!\S)"),
        ],
        [
            _ID,
            ("inclination", _ANGLE),
            ("right ascension of the node", _ANGLE),
            ("eccentricity", r" +(\d{7})(?= )"),
            ("argument of perigee", _ANGLE),
            ("mean anomaly", _ANGLE),
            ("mean motion", r" +(\d\d?\.\d{8})"),
            ("revolution number", r"( *)(\d{0,6})(?!\S)"),
        ],
    )
]
_LAST_NEEDED_COLUMN = (61, 63)


class LineError(ValueError):
    """What is wrong with line 1 or line 2 of a set."""

    def __init__(self, line_number: int, cause: str) -> None:
        super().__init__(cause)
        self.line_number = line_number


def unwrapped(line: str) -> str:
    line = line.strip(_WRAPPING).replace("\t", " ").upper()
    return line[label.end() :] if line[1:2] != " " and (label := _LABEL.match(line)) else line


def run_together(line: str) -> list[tuple[str, str, str]]:
    """The text before, line 1 and line 2 of each set that a paste or a table has put on one line."""
    sets, end = [], 0
    for found in _RUN_TOGETHER.finditer(line) if len(line) > _SHORTEST_PAIR else ():
        before = line[end : found.start()].replace("\\n", " ").replace("\\r", " ").strip(_WRAPPING + "|")
        sets.append((before, found["first"], found["second"]))
        end = found.end()
    return sets


def line_number_of(line: str) -> int | None:
    """1 or 2 if this is meant as a line of a set, even a broken one; None for names and prose."""
    if line[:2] not in ("1 ", "2 "):
        return None
    start = _START.match(line)
    return int(line[0]) if (start and len(start[2]) == 5) or sum(map(str.isdigit, line)) >= 30 else None


def stated_id(line: str) -> int | None:
    start = _START.match(line)
    try:
        return parse_norad_id(start[2]) if start else None
    except ValueError:
        return None


def regular_pair(first: str, second: str) -> str:
    """Two unwrapped lines as one string of standard columns. Raises LineError."""
    # In Space-Track's yearly zips line 1 ends in a backslash, after its checksum or in its place.
    unsummed = first.endswith("\\") and len(first) <= WIDTH
    first = first.removesuffix("\\")
    if _is_regular(first, 1) and _is_regular(second, 2):
        for line_number, line in enumerate((first, second), 1):
            if line[WIDTH - 1 : WIDTH].strip():
                _verify(line[:WIDTH], line_number)
        columns = first[:WIDTH].ljust(WIDTH) + second[:WIDTH].ljust(WIDTH)
    else:
        columns = _rebuilt(first, second, first_unsummed=unsummed)
    if stated_id(first) != stated_id(second):
        raise LineError(2, f"line 2 is of object {stated_id(second)}, but its line 1 of {stated_id(first)}")
    return columns


def _is_regular(line: str, line_number: int) -> bool:
    return len(line) >= _LAST_NEEDED_COLUMN[line_number - 1] and fits_columns(line, line_number)


def _rebuilt(first: str, second: str, *, first_unsummed: bool) -> str:
    first, (id_1, designator, epoch, sign, rate, second_rate, bstar, model, set_number) = _split(first, 1)
    second, (id_2, *angles, motion, gap, revolution) = _split(second, 2)
    # With the columns gone, only a revolution number that fills its five places shows there is no checksum.
    if gap or len(revolution) == 6:
        if not first_unsummed:
            _verify(first, 1)
            set_number = set_number[:-1]
        _verify(second, 2)
        revolution = revolution[:-1]
    inclination, node, eccentricity, perigee, anomaly = angles
    return (
        f"1 {id_1:>5}  {designator:8} {epoch[:2]}{epoch[2:].strip():>12} {sign:1}{rate} "
        f"{_exponential(second_rate)} {_exponential(bstar)} {model:1} {set_number[:4]:>4} "
        f"2 {id_2:>5} {inclination:>8} {node:>8} {eccentricity} {perigee:>8} {anomaly:>8} "
        f"{motion:>11}{revolution:>5} "
    )


def _split(line: str, line_number: int) -> tuple[str, list[str]]:
    """The line without any extra fields, and its own fields."""
    fields: list[str] = []
    position = 1
    for name, pattern in _FIELDS[line_number - 1]:
        found = pattern.match(line, position)
        if not found:
            rest = line[position:].split()
            fault = f"has {rest[0][:24]!r}" if rest else "ends"
            cause = f"line {line_number} of the set {fault} where the {name} belongs"
            raise LineError(line_number, f"{cause}: a field is shifted, cut or garbled")
        fields += found.groups("")
        position = found.end()
    return line[:position], fields


def _verify(line: str, line_number: int) -> None:
    expected = checksum(line[:-1])
    if line[-1] != str(expected):
        cause = f"wrong checksum: line {line_number} of the set ends in {line[-1]}, but sums to {expected}"
        raise LineError(line_number, cause)


def _exponential(field: str) -> str:
    """Eight columns. A two-digit exponent, which pushes out the sign, is traded for leading zeros."""
    if not field:
        return " " * 8
    digits = field.lstrip("+-")
    mantissa, exponent = int(digits[:5]), int(digits[5:])
    if exponent > 9:
        raise LineError(1, f"line 1 of the set has {field!r} where the drag term belongs")
    if exponent < -9:
        mantissa, exponent = round(mantissa * 10.0 ** (exponent + 9)), -9
    return f"{'-' if field[0] == '-' else ' '}{mantissa:05d}{exponent:+d}"
