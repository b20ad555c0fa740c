import csv
import json

import pytest
from command_line import fails, run
from samples import as_json, omm, tle


@pytest.fixture
def history(tmp_path):
    """Three good sets out of order, a repeated one, and a wrong checksum on line 10."""
    broken = [line.replace("45678", "45679") for line in tle("70003")]
    lines = ["0 =SAT É", *tle("70002"), *tle(epoch="24062.00000000"), *tle(), *tle(), *broken]
    (tmp_path / "history.tle").write_text("\n".join(lines), "utf-8")
    return tmp_path / "history.tle"


def test_json_is_sorted_and_faults_go_to_standard_error(history):
    result = run("elements", history, "--format", "json")
    rows = json.loads(result.stdout)
    assert [(row["norad_id"], row["name"], row["epoch"], row["mean_motion_rev_day"]) for row in rows] == [
        (70001, None, "2024-03-01T06:00:00.000000Z", 15.23456789),
        (70001, None, "2024-03-02T00:00:00.000000Z", 15.23456789),
        (70002, "=SAT É", "2024-03-01T06:00:00.000000Z", 15.23456789),
    ]
    assert "history.tle, line 10: wrong checksum" in result.stderr
    assert "3 set(s) of 2 object(s) read; 1 repeated or reissued; 1 rejected" in result.stderr


def test_csv_of_one_object_holds_no_formula(history):
    (row,) = csv.DictReader(
        run("elements", history, "--norad", "70002", "--format", "csv").stdout.splitlines()
    )
    assert (row["name"], row["inclination_deg"]) == ("'=SAT É", "97.4321")


def test_the_summary_and_the_rejections(history):
    first_row = run("elements", history, "--summary").stdout.splitlines()[2]
    assert first_row.split() == ["70001", "-", "2", "2024-03-01T06:00:00", "2024-03-02T00:00:00"]
    (row,) = json.loads(run("elements", history, "--rejected", "--format", "json").stdout)
    assert (row["line"], row["norad_id"]) == (10, 70003)


def test_a_name_cannot_upset_the_terminal(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    (tmp_path / "a").write_text(as_json([omm(OBJECT_NAME="É\x1b[2J")]))
    assert r"\xc9\x1b[2J" in run("elements", tmp_path / "a").stdout


def test_each_mistake_gets_one_message(tmp_path):
    assert "nowhere: no such file" in fails("elements", tmp_path / "nowhere")
    (tmp_path / "a").write_text("")
    assert "a: is empty" in fails("elements", tmp_path / "a")
    (tmp_path / "a").write_text(as_json([omm(epoch="2024-13-01T00:00:00")]))
    assert "line 1: epoch is '2024-13-01T00:00:00'; there is no such day" in fails("elements", tmp_path / "a")
    (tmp_path / "a").write_text(as_json([omm()]))
    assert "no sets of object 5" in fails("elements", tmp_path / "a", "--norad", "5")
