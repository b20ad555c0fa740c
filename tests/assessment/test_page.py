"""`orbitlife assess` as a user runs it, and its page in a browser."""

import contextlib
import csv
import html
import io
import json
import os
import pty
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from browser import opened
from command_line import run
from typer.testing import CliRunner

from orbitlife._assessment import pipeline
from orbitlife._assessment.wording import percent
from orbitlife._cli.main import app
from orbitlife._files.tables import read_table
from orbitlife._locations import resource

NAME = "=<b>Sail</b> $x$ & <script>alert(1)</script>" + "W" * 60
OWN_RULE = "  - {name: '<i>ours</i>', limit_years: 2, source: '<u>policy</u>'}\n"


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("assess")
    text = run("assess", "--example").stdout
    text = re.sub(r"^name: .*", f"name: '{NAME}'", text, flags=re.M)
    (folder / "my mission.yaml").write_text(
        re.sub(r"rules: .*\n", f"rules:\n  - fcc\n  - esa\n{OWN_RULE}", text)
    )
    result = run(
        "assess",
        folder / "my mission.yaml",
        "--out",
        folder,
        "--members",
        30,
        "--seed",
        7,
        "--format",
        "json",
    )
    return json.loads(result.stdout), folder / "assessment.html"


def test_json_has_a_row_for_each_rule(assessed):
    rows, _ = assessed
    assert [(row["rule"], row["deadline"][:10]) for row in rows[:2]] == [
        ("fcc", "2036-03-01"),
        ("esa", "2033-03-01"),
    ]
    assert rows[0]["probability"] > rows[1]["probability"] > rows[1]["probability_passive"]
    assert rows[0]["end_of_mission"] < rows[0]["reentry"] < rows[0]["reentry_passive"]
    assert (rows[0]["mission"], rows[0]["density_correction"]) == (NAME, "climatology")


@pytest.mark.parametrize("width", [375, 1200])
def test_the_page_leads_with_the_verdict_and_keeps_names_as_text(assessed, width):
    rows, path = assessed
    with opened(path, width) as page:
        assert page.locator("h1").inner_text() == NAME
        assert page.locator("b, i, u, script").count() == 0
        assert page.locator("section").first.get_attribute("class") == "verdict"
        assert page.locator(".verdict .chance").all_text_contents() == [
            percent(row["probability"], 30, 0.9) for row in rows
        ]
        assert page.locator(".verdict .date").all_text_contents() == [row["deadline"][:10] for row in rows]
        assert "casualty risk" in page.locator(".verdict").inner_text()
        assert page.locator("figure img").count() == 5
        assert page.locator(".sun tbody tr").count() == 5
        if width > 1000:
            pdf = page.pdf(prefer_css_page_size=True)
            assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", pdf)
            assert 3 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 5


def test_the_page_shows_the_shipped_record(assessed):
    shown = html.unescape(assessed[1].read_text("utf-8"))
    rows = list(read_table(resource("tested_record.csv"), ["label"]))
    assert {(row.text("orbit"), row.text("label") in shown) for row in rows} == {
        ("low", True),
        ("transfer", False),
    }
    # The figures are those of the validation's own result.
    scores = json.loads((Path(__file__).parents[2] / "docs/accuracy.json").read_text("utf-8"))["years"]
    (tested,) = (row for row in scores if (row["method"], row["kind"]) == ("mass_area", "forecast"))
    cells = re.sub(r"<[^>]*>", " ", shown.split("from listed mass and area")[1].split("</tr>")[0])
    assert re.findall(r"\d+", cells)[:3] == [
        f"{tested[key]:.0f}" for key in ("objects", "median_error_percent", "coverage_percent")
    ]
    assert "CelesTrak's shipped outlook" in shown.split("</section>")[0]


def test_the_printed_command_repeats_the_result_and_shows_progress_on_a_terminal(assessed, tmp_path):
    rows, path = assessed
    command = shlex.split(html.unescape(re.search(r"<pre>(.*)</pre>", path.read_text("utf-8"))[1]))
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", *command, "--out", tmp_path],
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
    ) as watched:
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
        table = watched.stdout.read().decode()
    os.close(ours)
    assert b"Assessing" in shown and b"100%" in shown
    assert rows[0]["reentry_p95"][:10] in table and f"{rows[1]['highest_altitude_km']:.0f} km" in table
    assert (tmp_path / "assessment.html").read_bytes() == path.read_bytes()


def test_a_bad_design_keeps_its_row_and_stops_nothing(tmp_path):
    path = tmp_path / "designs.csv"
    header, bad = "name,altitude_km,ltan,epoch,shape,rules\n", "bad,450,noon-ish,2020-01-01,3U,fcc\n"
    path.write_text(f"{header}=1+1,400,6:00,2020-01-01,3U,fcc\n{bad}")
    result = run("assess", path, "--out", tmp_path, "--members", 4, "--quick", "--format", "csv")
    good, failed = csv.DictReader(io.StringIO(result.stdout))
    assert (good["mission"], good["status"], failed["status"]) == ("'=1+1", "ok", "failed")
    assert "line 3: `ltan`" in failed["note"] and "line 3: `ltan`" in result.stderr
    with opened(tmp_path / "assessment.html") as page:
        assert page.locator("#designs tbody th").all_text_contents() == ["=1+1 *", "bad"]
    path.write_text(header + 2 * bad)
    assert "no mission could be assessed" in run("assess", path, "--out", tmp_path, status=1).stderr


def test_a_probability_never_reads_as_certain_or_as_enough_when_it_is_not():
    shown = [percent(share, 1000, 0.9).replace("\xa0", " ") for share in (1, 0.8999, 0.896, 0.9, 0.5, 0)]
    assert shown == [">99 %", "89.9 %", "89.6 %", "90 %", "50 %", "<1 %"]
    assert [percent(share, 40).replace("\xa0", " ") for share in (0, 1)] == ["<8 %", ">92 %"]


def test_ctrl_c_keeps_the_designs_that_are_finished(tmp_path, monkeypatch):
    rows = "".join(f"{name},400,6:00,2027-01-01,3U,fcc\n" for name in "abc")
    (tmp_path / "designs.csv").write_text(f"name,altitude_km,ltan,epoch,shape,rules\n{rows}")
    original = pipeline.assess_mission

    def interrupted(mission, *others):
        if mission.name == "b":
            raise KeyboardInterrupt
        return original(mission, *others)

    monkeypatch.setattr(pipeline, "assess_mission", interrupted)
    words = f"assess {tmp_path}/designs.csv --out {tmp_path} --members 4 --quick --format json"
    result = CliRunner().invoke(app, words.split())
    assert result.exit_code == 130
    assert [row["status"] for row in json.loads(result.stdout)] == ["ok", "failed", "failed"]
    assert (tmp_path / "assessment.html").read_text("utf-8").count("was interrupted") == 2
