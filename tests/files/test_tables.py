import random
from datetime import UTC, datetime

import pytest

from orbitlife import InputError
from orbitlife._files.cells import parse_integer, parse_moment, parse_number
from orbitlife._files.tables import find_header, parse_table, read_table, table_parts, write_csv


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,5", ".", 1.5),
        ("1.234", ".", 1.234),
        ("1,234", ",", 1.234),
        ("1.234,5", ",", 1234.5),
        ("1 234", ".", 1234),
        ("−.5E-3", ".", -0.0005),
    ],
)
def test_numbers(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize("text", ["1,234", "inf", "1e999", "1_0", "1 kg", "1.2.3"])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(ValueError, match=r"expected a number|decimals or thousands"):
        parse_number(text)


def test_whole_numbers():
    assert [parse_integer(text) for text in ("25,544", "25544.0", "'00900")] == [25544, 25544, 900]
    with pytest.raises(ValueError, match="whole number"):
        parse_integer("1.23E+05")


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25T18:30:00Z",
        "2024-03-25 13:00-05:30",
        "25.03.2024 18:30",
        "3/25/2024 6:30 PM",
        "25-Mar-24 18:30",
        "March 25, 2024 18:30 UTC",
    ],
)
def test_dates(text):
    assert parse_moment(text).utc == datetime(2024, 3, 25, 18, 30, tzinfo=UTC)


@pytest.mark.parametrize(("other", "month"), [("25/03/2024", 2), ("03/25/2024", 1)])
def test_a_column_settles_the_order_of_day_and_month(other, month):
    first, _ = parse_table(f"day\n01/02/2024\n{other}\n", "table", ["day"])
    assert first.moment("day").utc.month == month


def test_a_table_settles_its_decimal_mark():
    (commas,) = parse_table("a\tb\n1,234\t0,5\n", "table", ["a"])
    (points,) = parse_table("a;b\n1.234;0.5\n", "table", ["a"])
    assert commas.number("a") == points.number("a") == 1.234


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n\n1,5,2\n", "line 3: the row has 3 cells under 2 columns"),
        ('a,b\n"1,2\n3,4\n', "line 2: a quote opens here"),
        ("a,b,A\n1,2,3\n", "line 1: the header has the column a twice"),
        ("a,c\n1,2\n", "no column b"),
    ],
)
def test_a_broken_table_is_not_misread(text, words):
    with pytest.raises(InputError, match=words):
        [row.number("a") for row in parse_table(text, "table", ["a", "b"])]


def test_written_text_is_no_formula_and_reads_back(tmp_path):
    write_csv(tmp_path / "a.csv", ["name", "value"], [("=1+1", -2.5), {"name": "b", "value": float("nan")}])
    assert (tmp_path / "a.csv").read_text() == "name,value\n'=1+1,-2.5\nb,\n"
    rows = read_table(tmp_path / "a.csv", ["name"])
    assert [(row.text("name"), row.number("value")) for row in rows] == [("=1+1", -2.5), ("b", None)]


def test_rows_split_all_at_once_are_those_that_the_csv_reader_gives():
    draw = random.Random(0)
    odd = ["", " 1", "\t# note", "# note", "a", " A", '"1,2"', "1,2", "\t", "1\r"]
    for _ in range(2000):
        rows = [[draw.choice(odd) if draw.random() < 0.1 else "12" for _ in "ab"] for _ in range(6)]
        lines = [",".join(row) + "\n" for row in [["a", "b"], *rows]]
        header = find_header(lines[0], "table", ["a", "b"])
        in_parts, whole = (
            [
                (row.line, row.text("a"), row.text("b"))
                for part in table_parts(lines, "table", header, size)
                for row in part
                if row.line not in part.faults
            ]
            for size in (2, None)
        )
        assert in_parts == whole, lines
