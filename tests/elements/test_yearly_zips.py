"""In Space-Track's yearly zips line 1 ends in a backslash, after its checksum or in its place."""

import pytest

from orbitlife._elements import tle_dialects
from orbitlife._elements.reader import read_elements
from orbitlife._elements.tle_columns import checksum

FIRST = "1 25544U 98067A   04001.51782528 +.00002182 +00000-0 +11606-4 0 {}"
SECOND = "2 25544 051.6416 247.4627 0006703 130.5360 325.0288 15.72125391{}"


def read(tmp_path, first, second, ending):
    path = tmp_path / "tle2004.txt"
    path.write_text(f"{first}{ending.format(checksum(first))}\n{second}{checksum(second)}\n")
    return read_elements([path], raise_if_none=False)


@pytest.mark.parametrize("ending", ["\\", "{}\\"])
@pytest.mark.parametrize(("number", "revolution"), [("0292", "56353"), (" 999", "  353"), ("   1", "56353")])
@pytest.mark.parametrize("drag", ["+11606-4", "11606-10"])
def test_a_backslash_changes_nothing(tmp_path, monkeypatch, ending, number, revolution, drag):
    lines = FIRST.format(number).replace("+11606-4", drag), SECOND.format(revolution)
    plain = read(tmp_path, *lines, "{}")
    if drag == "+11606-4":
        monkeypatch.delattr(tle_dialects, "regular_pair")  # the slow way
    found = read(tmp_path, *lines, ending)
    assert (len(found.sets), found.rejections, found.sets.tolist()) == (1, (), plain.sets.tolist())


def test_a_wrong_checksum_before_a_backslash_is_still_reported(tmp_path):
    first = FIRST.format("0292")
    found = read(tmp_path, first, SECOND.format("56353"), f"{(checksum(first) + 1) % 10}\\")
    assert "wrong checksum" in found.rejections[0].cause
