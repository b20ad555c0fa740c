from datetime import datetime

import pytest
from samples import summed, tle

from orbitlife._files import containers

FIRST, SECOND = tle()
LATER = "\n".join(tle("70002"))
VALUES = (70001, datetime(2024, 3, 1, 6), 15.23456789, 0.0012345, 97.4321, 123.4567, 45.6789, 314.5678)
VALUES += (0.00045678, 0.00012345, -1.1606e-7, 999, 12345)


def each_line(change):
    return f"{change(FIRST)}\n{change(SECOND)}\n"


DIALECTS = {
    "plain": each_line(str),
    "no-checksum": each_line(lambda line: line[:-1]),
    "extra-fields": each_line(lambda line: line + "      0.0  1440.0  20.0"),
    "collapsed": each_line(lambda line: " ".join(line.split())),
    "tabs": each_line(lambda line: "\t".join(line.split())),
    "indented": each_line("    {}".format),
    "mail-quoted": each_line("> {}".format),
    "spreadsheet-cell": each_line('"{}",,'.format),
    "lower-case": each_line(str.lower),
    "plus-signs": each_line(lambda line: line.replace("  .000", " +.000").replace("  45678", " +45678")),
    "zero-padded": each_line(lambda line: line.replace("  97.", " 097.").replace("  999", " 0999")),
    "prose": f"Dear all,\n1 more pass tonight.\nThe elements:\n{FIRST}\n{SECOND}\n2 be continued\n",
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_set(read, dialect):
    found = read(DIALECTS[dialect])
    assert (found.sets.tolist(), found.rejections) == ([VALUES], ())
    assert (found.names, found.designators) == ({}, {70001: "2021-006BC"})


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("0 TESTSAT 1", "TESTSAT 1"),
        ("TESTSAT 1     ", "TESTSAT 1"),
        ("1KUNS-PF", "1KUNS-PF"),
        ("# note", None),
    ],
)
def test_names(read, line, name):
    assert read(f"{line}\n{FIRST}\n{SECOND}\n").names.get(70001) == name


def test_blank_fields_are_zero(read):
    found = read(f"{summed(FIRST[:9] + ' ' * 8 + FIRST[17:44] + ' ' * 8 + FIRST[52:62] + ' ' * 6)}\n{SECOND}")
    assert (found.sets.tolist(), found.designators) == ([(*VALUES[:10], 0, 0, 12345)], {})


@pytest.mark.parametrize(
    ("number", "norad_id"),
    [("A0000", 100000), ("J0001", 180001), ("P0000", 230000), ("Z9999", 339999), ("    5", 5)],
)
def test_catalogue_numbers(read, number, norad_id):
    assert read("\n".join(tle(number))).sets["norad_id"].tolist() == [norad_id]


@pytest.mark.parametrize(
    ("epoch", "moment"),
    [
        ("57277.50000000", datetime(1957, 10, 4, 12)),
        ("56001.00000001", datetime(2056, 1, 1, 0, 0, 0, 864)),
        ("23366.25000000", datetime(2024, 1, 1, 6)),
        ("24366.25000000", datetime(2024, 12, 31, 6)),
    ],
)
def test_epochs(read, epoch, moment):
    assert read("\n".join(tle(epoch=epoch))).sets["epoch"].tolist() == [moment]


@pytest.mark.parametrize(
    ("first", "second", "line", "words"),
    [
        (FIRST.replace("45678", "45679"), SECOND, 1, "wrong checksum"),
        (FIRST, " ".join(SECOND.replace("97.4", "97.5").split()), 2, "wrong checksum"),
        (FIRST, SECOND.replace("0012345", "00123450"), 2, "where the eccentricity belongs"),
        (FIRST, SECOND[:58], 2, "where the mean motion belongs"),
        (FIRST, tle("70003")[1], 2, "of object 70003"),
        (FIRST, "", 1, "no line 2"),
        ("", SECOND, 2, "no line 1"),
        (*tle("I0001"), 1, "catalogue number"),
        (*tle(epoch="24400.00000000"), 1, "day 400"),
        (summed(FIRST[:62] + "4" + FIRST[63:68]), SECOND, 1, "SGP4-XP"),
        (FIRST, summed(SECOND[:68].replace(" 97.", "197.")), 1, "inclination_deg is 197"),
    ],
    ids=lambda value: str(value)[-18:],
)
def test_a_fault_is_placed_and_costs_no_other_set(read, first, second, line, words):
    found = read(f"{first}\n{second}\n{LATER}\n")
    (rejection,) = found.rejections
    assert (rejection.line, found.sets["norad_id"].tolist()) == (line, [70002])
    assert words in rejection.cause


def test_sets_names_and_line_numbers_hold_across_blocks(read, monkeypatch):
    monkeypatch.setattr(containers, "BLOCK_BYTES", 1)
    text = "".join(f"SAT {key}\n" + "\n".join(tle(str(key))) + "\n" for key in range(70000, 76000))
    found = read(text + FIRST)
    assert found.names == {key: f"SAT {key}" for key in range(70000, 76000)}
    assert (len(found.sets), [rejection.line for rejection in found.rejections]) == (6000, [18001])
