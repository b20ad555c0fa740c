"""Finding two- and three-line sets in text. Regular ones are read in bulk, the others one by one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from orbitlife._arrays import Flags, Integers, Records
from orbitlife._elements import tle_dialects
from orbitlife._elements.collector import Collector
from orbitlife._elements.tle_columns import WIDTH, Characters, epoch_days, parse_pairs, sound_pairs
from orbitlife._errors import InputError
from orbitlife._files.text import whole_lines

_LONGEST_NAME = 64
_NAME_COLUMNS = 24
_NOT_A_NAME = re.compile(r"[A-Z]+\d?=|#|/\*|//|[-=*_`]{3}|3 \w{5}\b|.*:$")
_SIZES_AFTER_NAME = re.compile(r"( +-?\d*\.\d+| +\d+| +[dv]){2,}$")
_EPHEMERIS_TYPE_COLUMN = 62
_BLANK = ord(" ")
# Sets are published as type 0, and a few as 2 (SGP4) or 3 (SDP4). Other theories differ by kilometres.
SGP4_TYPES = "023"
_OTHER_TYPES = {"1": "SGP", "4": "SGP4-XP", "5": "SDP8", "6": "osculating elements"}
_NAME_LABEL = re.compile(r"(?:nick)?name ?[=:] *|satellite: *", re.I)
# The line's number and a catalogue number.
_SHORTEST_LINE = 7


class Pair(NamedTuple):
    """A set's two lines as they were written, and where."""

    first: str
    second: str
    first_line: int
    second_line: int
    name: str


def read_tle(pieces: Iterable[str], label: str, collector: Collector) -> None:
    first_line = 1
    for text in _whole_sets(whole_lines(pieces, label)):
        _Block(text, first_line).read(label, collector)
        first_line += text.count("\n")


def read_pairs(pairs: Sequence[Pair], label: str, collector: Collector) -> None:
    read: list[Pair] = []
    columns = []
    for pair in pairs:
        first, second = tle_dialects.unwrapped(pair.first), tle_dialects.unwrapped(pair.second)
        try:
            columns.append(tle_dialects.regular_pair(first, second))
            read.append(pair)
        except tle_dialects.LineError as error:
            line = pair.first_line if error.line_number == 1 else pair.second_line
            collector.reject(label, line, str(error), tle_dialects.stated_id(first))
    if read:
        both = np.frombuffer("".join(columns).encode(), np.uint8).reshape(-1, 2, WIDTH)
        lines = np.array([pair.first_line for pair in read])
        sets, kept = _add(both[:, 0], both[:, 1], lines, label, collector)
        named = np.array([bool(pair.name) for pair in read])
        collector.names.offer(sets, kept & named, lambda row: read[row].name)


def name_in(line: str) -> str:
    """The name on the line above a set, or nothing if that line is a comment or prose."""
    name = line.strip(" \t>")
    if name.startswith(("0 ", "0\t")):
        return name[2:].strip()
    if label := _NAME_LABEL.match(name):
        return name[label.end() :][:_LONGEST_NAME]
    if len(name) > _LONGEST_NAME or _NOT_A_NAME.match(name):
        return ""
    if tle_dialects.line_number_of(tle_dialects.unwrapped(name)) is not None:
        return ""
    # Observers' files follow the name with sizes and a magnitude.
    return _SIZES_AFTER_NAME.sub("", name) if len(name) > _NAME_COLUMNS and "  " in name else name


class _Block:
    """The non-empty lines of some text that no set straddles."""

    def __init__(self, text: str, first_line: int) -> None:
        self.text = text
        # One byte for each character, so that positions hold in both.
        self.codes = np.frombuffer(text.encode("ascii", "replace") + b" " * (WIDTH + 1), np.uint8)
        ends = np.flatnonzero(self.codes == ord("\n"))
        starts = np.concatenate([[0], ends[:-1] + 1])
        filled = np.flatnonzero(ends > starts)
        self.starts, self.ends, self.numbers = starts[filled], ends[filled], filled + first_line

    def read(self, label: str, collector: Collector) -> None:
        if len(self.starts):
            taken = self._read_regular(label, collector)
            self._read_irregular(taken, label, collector)

    def _line(self, index: int) -> str:
        return self.text[self.starts[index] : self.ends[index]]

    def _characters(self, indices: Integers) -> Characters:
        characters = sliding_window_view(self.codes, WIDTH)[self.starts[indices]]
        # Space-Track's yearly zips have a backslash in place of many checksums.
        last = characters[:, -1]
        characters[(last == ord("\n")) | (last == ord("\\")), -1] = _BLANK
        return characters

    def _read_regular(self, label: str, collector: Collector) -> Flags:
        leading, long_enough = self.codes[self.starts], self.ends - self.starts >= WIDTH - 1
        opens, closes = long_enough & (leading == ord("1")), long_enough & (leading == ord("2"))
        at = np.flatnonzero(opens[:-1] & closes[1:])
        first, second = self._characters(at), self._characters(at + 1)
        sound = sound_pairs(first, second)
        at, first, second = at[sound], first[sound], second[sound]
        taken = np.zeros(len(self.starts), bool)
        taken[at] = taken[at + 1] = True
        sets, kept = _add(first, second, self.numbers[at], label, collector)
        named = (at > 0) & ~taken[at - 1] & (leading[at - 1] != ord("#"))
        starts, ends = self.starts[at - 1], self.ends[at - 1]
        collector.names.offer(sets, kept & named, lambda row: name_in(self.text[starts[row] : ends[row]]))
        return taken

    def _read_irregular(self, taken: Flags, label: str, collector: Collector) -> None:
        # Most lines left are names, and a short line that starts with a letter is nothing else.
        leading = self.codes[self.starts]
        lengths = self.ends - self.starts
        plain_name = ((leading >= ord("A")) | (leading == ord("0"))) & (lengths < 40)
        pairs: list[Pair] = []
        second_index = -1
        for index in np.flatnonzero(~taken & ~plain_name & (lengths >= _SHORTEST_LINE)).tolist():
            number = int(self.numbers[index])
            if together := tle_dialects.run_together(self._line(index)):
                above = name_in(self._neighbour(index, -1)[1]) if len(together) == 1 else ""
                pairs += [
                    Pair(one, two, number, number, name_in(name) or above) for name, one, two in together
                ]
                continue
            line = tle_dialects.unwrapped(self._line(index))
            line_number = tle_dialects.line_number_of(line)
            if line_number is None or index == second_index:
                continue
            below, following = self._neighbour(index, +1)
            if line_number == 1 and tle_dialects.line_number_of(tle_dialects.unwrapped(following)) == 2:
                second_index = below
                name = name_in(self._neighbour(index, -1)[1])
                pairs.append(Pair(line, following, number, int(self.numbers[below]), name))
            else:
                cause = f"line {line_number} of a set has no line {3 - line_number} beside it"
                collector.reject(label, number, cause, tle_dialects.stated_id(line))
        read_pairs(pairs, label, collector)

    def _neighbour(self, index: int, step: int) -> tuple[int, str]:
        index += step
        while 0 <= index < len(self.starts):
            if (line := self._line(index)).strip(" \t>,;"):
                return index, line
            index += step
        return index, ""


def _add(
    first: Characters, second: Characters, lines: Integers, label: str, collector: Collector
) -> tuple[Records, Flags]:
    sets, days = parse_pairs(first, second), epoch_days(first)
    kept = days <= 366
    for row in np.flatnonzero(~kept):
        cause = f"the epoch is on day {days[row]} of the year"
        collector.reject(label, int(lines[row]), cause, int(sets["norad_id"][row]))
    types = first[:, _EPHEMERIS_TYPE_COLUMN]
    foreign = kept & ~np.isin(types, list(f"{SGP4_TYPES} ".encode()))
    for row in np.flatnonzero(foreign):
        digit = chr(types[row])
        theory = _OTHER_TYPES.get(digit, "unknown")
        cause = f"the ephemeris type is {digit} ({theory}); only SGP4 sets can be used"
        collector.reject(label, int(lines[row]), cause, int(sets["norad_id"][row]))
    kept &= ~foreign
    kept[kept] = collector.add(sets[kept], label, lines[kept])
    designators = first[:, 9:17]
    collector.designators.offer(
        sets, kept & (designators[:, 1] != _BLANK), lambda row: designators[row].tobytes().decode()
    )
    return sets, kept


def _whole_sets(pieces: Iterable[str]) -> Iterator[str]:
    """The same text, cut only after a line 2, so that a set stays with its name."""
    rest = ""
    try:
        for piece in pieces:
            text = rest + piece
            cut = len(text)
            for _ in range(20):
                start = text.rfind("\n", 0, max(cut - 1, 0)) + 1
                if tle_dialects.line_number_of(tle_dialects.unwrapped(text[start:cut])) == 2:
                    break
                cut = start
            rest = text[cut:]
            if cut:
                yield text[:cut]
    except InputError:
        if rest:
            yield rest
        raise
    if rest:
        yield rest
