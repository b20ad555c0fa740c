import csv
import io
import json
import os
import pty
import subprocess
import sys

import pytest
from command_line import fails, run
from histories import history, saved

from orbitlife._elements.tle_writer import format_tle
from orbitlife._time import format_time

PLANNED = ["--altitude", 450, "--inclination", 51.6, "--epoch", "2020-01-01", "--members", 20]


@pytest.fixture(scope="module")
def sets_file(tmp_path_factory):
    return saved(tmp_path_factory.mktemp("predict") / "sets.tle", history(days=90)[0])


def test_json_has_the_contracts_fields_and_the_plot_is_drawn(sets_file, tmp_path):
    # The simulated sets fall through the plain model.
    flags = ["--members", 40, "--density-correction", "none", "--format", "json"]
    (row,) = json.loads(run("predict", sets_file, *flags, "--plot", tmp_path / "fan.png").stdout)
    assert (row["norad_id"], row["status"], row["kind"]) == (70001, "ok", "forecast")
    assert row["beta_m2_kg"] == pytest.approx(0.02, rel=0.05)
    assert row["epoch"] < row["reentry_p05"] < row["reentry"] < row["reentry_p95"]
    assert 0.3 < row["lifetime_years"] < 5
    assert (tmp_path / "fan.png").read_bytes().startswith(b"\x89PNG")


def test_mass_and_area_give_beta_and_stale_indices_a_warning():
    result = run("predict", *PLANNED, "--epoch", "2030-01-01", "--mass", 4, "--area", 0.04, "--format", "csv")
    (row,) = csv.DictReader(io.StringIO(result.stdout))
    assert float(row["beta_m2_kg"]) == pytest.approx(0.022)
    assert "the space weather ends on" in result.stderr


def test_inputs_as_typed_reach_a_file_with_every_assumption(tmp_path):
    typed = "--perigee 400km --apogee 450km --ltan 10:30 --mass 4000g --area 350cm2 --limit 18months"
    typed += " --probability 80% --beta-sd 20% --density-correction none --end-altitude 100km --members 20"
    result = run(
        "predict", *typed.split(), "--epoch", "1 Jan 2020", "-o", tmp_path / "a.json", "--members", 10
    )
    (row,) = json.loads((tmp_path / "a.json").read_text())
    assert (result.stdout, result.stderr.count("--members was given more than once")) == ("", 1)
    numbers = {"perigee_km": 400, "apogee_km": 450, "mass_kg": 4, "area_m2": 0.035, "end_altitude_km": 100}
    numbers |= {
        "beta_sd_m2_kg": 0.2 * 0.01925,
        "limit_years": 1.5,
        "required_probability": 0.8,
        "members": 10,
    }
    assert {key: row[key] for key in numbers} == pytest.approx(numbers)
    assert (row["ltan"], row["node_source"], row["density_correction"]) == ("10:30", "ltan", "none")
    assert row["deadline"][:10] == "2021-07-01" and row["reentry_at_required_probability"] > row["reentry"]


def test_the_table_names_the_default_node_and_a_long_life_has_no_histogram(tmp_path):
    plot = tmp_path / "fan.svg"
    shown = run(
        "predict", *PLANNED, "--altitude", 1200, "--beta", 0.01, "--horizon", "30y", "--plot", plot
    ).stdout
    assert "RAAN 0.0°" in shown and "(assumed" in shown
    assert "25-year deadline" in plot.read_text() and "Share of members" not in plot.read_text()


def test_a_run_in_which_no_object_has_an_answer_fails(tmp_path, monkeypatch, capsys):
    from orbitlife._cli.main import main

    def broken(*arguments, **keywords):
        raise ArithmeticError("no orbit")

    monkeypatch.setattr("orbitlife._forecast.pipeline.fly", broken)
    monkeypatch.setattr("sys.argv", ["orbitlife", "predict", *map(str, PLANNED), "--shape", "3U"])
    with pytest.raises(SystemExit, match="no object could be forecast"):
        main()
    assert "failed" in capsys.readouterr().out


def test_a_name_stays_text(tmp_path):
    path = tmp_path / "named.tle"
    path.write_text(format_tle(history(days=30)[0], {70001: "=1+$\\x$[red]"}))
    assert (
        "'=1+$\\x$[red]"
        in run("predict", path, "--members", 4, "--format", "csv", "--plot", tmp_path / "fan.svg").stdout
    )


def test_progress_shows_on_a_terminal_only():
    ours, theirs = pty.openpty()
    command = [
        sys.executable,
        "-m",
        "orbitlife",
        "predict",
        *map(str, PLANNED),
        "--shape",
        "3U",
        "--as-of",
        "2020-01-01",
        "--format",
        "json",
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ) as watched:
        shown = b""
        while b"Flying" not in shown and watched.poll() is None:
            shown += os.read(ours, 4096)
        drain = subprocess.Popen(["cat"], stdin=ours, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        assert len(json.load(watched.stdout)) == 1
    for end in (ours, theirs):
        os.close(end)
    drain.wait()
    assert b"Flying" in shown
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.tle"], "absent.tle: no such file"),
        (["EMPTY"], "empty"),
        (["SETS", "--as-of", "last week"], "expected ISO 8601"),
        (["SETS", "--as-of", "1999-01-01"], "the first set is from 2014-02-12"),
        (["SETS", "--norad", "5"], "no sets of object 5"),
        (["SETS", "--calibration", "SETS"], "not a netCDF file"),
        (["SETS", *PLANNED], "or else an orbit"),
        (["SETS", "--output", "SETS"], "would overwrite"),
        (PLANNED, "needs --beta"),
        ([*PLANNED, "--shape", "7U"], "expected one of 1U"),
        ([*PLANNED, "--beta", 0.02, "--altitude", 3000], "outside the limits"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_gets_one_message(sets_file, tmp_path, arguments, cause):
    (tmp_path / "empty.tle").touch()
    files = {"SETS": sets_file, "EMPTY": tmp_path / "empty.tle"}
    assert cause in fails("predict", *(files.get(each, each) for each in arguments))


def test_a_hindcast_scores_simulated_reentries(tmp_path):
    lives = [
        history(days=900, altitude_km=400 + 5 * key, norad_id=100 * key, interval_days=3)
        for key in range(1, 7)
    ]
    decays = tmp_path / "decays.csv"
    decays.write_text(
        "NORAD_CAT_ID,DECAY_DATE\n"
        + "".join(f"{sets['norad_id'][0]},{format_time(mjd)}\n" for sets, mjd in lives)
    )
    path = saved(tmp_path / "sets.tle", *(sets for sets, _ in lives))
    methods = ["--method", "baseline", "--method", "own_history", "--method", "network"]
    output = run(
        "hindcast",
        path,
        "--decays",
        decays,
        "--lead",
        60,
        *methods,
        "--density-correction=none",
        "--members",
        16,
        "--format",
        "json",
        "--cases",
        tmp_path / "cases.csv",
    )
    scores = {(row["kind"], row["method"]): row for row in json.loads(output.stdout)}
    assert {row["objects"] for row in scores.values()} == {6}
    # The simulated air is the model's, and the true β is 0.02 against the baseline's 0.03125.
    assert scores["reconstruction", "own_history"]["median_error_percent"] < 2
    assert scores["reconstruction", "network"]["median_error_percent"] < 3
    assert scores["reconstruction", "baseline"]["bias_percent"] == pytest.approx(-36, abs=8)
    assert (
        scores["forecast", "own_history"]["width_percent"]
        > scores["reconstruction", "own_history"]["width_percent"]
    )
    assert len((tmp_path / "cases.csv").read_text().splitlines()) == 37
    late = "".join(f"{sets['norad_id'][0]},{format_time(mjd + 6)}\n" for sets, mjd in lives)
    decays.write_text(f"NORAD_CAT_ID,DECAY_DATE\n{late}")
    checked = run(
        "hindcast",
        path,
        "--decays",
        decays,
        "--lead",
        60,
        "--weather",
        "observed",
        "--check-dates",
        "--density-correction=none",
        "--format",
        "json",
    )
    assert "6 of the listed dates are over a day later" in checked.stderr
    assert json.loads(checked.stdout)[0]["median_error_percent"] < 2
    assert "no object in it has" in fails("hindcast", path, "--decays", decays, "--lead", 5000)


def test_an_id_alone_fetches_sets_and_weather(services):
    services.publish(1, "2024-01-01")
    (row,) = json.loads(
        run("predict", "--norad", 1, "--beta", 0.02, "--members", 4, "--format", "json").stdout
    )
    assert (row["norad_id"], row["epoch"][:10]) == (1, "2024-01-01")
    assert row["lifetime_years"] > 0
    assert len(services.asked("gp_history")) == len(services.asked("SW-All.csv")) == 1
    assert "object 5: Space-Track has no sets" in fails("predict", "--norad", 5)


def test_an_unwritable_output_is_found_before_the_work(tmp_path):
    (tmp_path / "file").touch()
    for flag, name in (("--output", "a.json"), ("--plot", "a.png")):
        # The missing input would be the first fault otherwise.
        assert "cannot be written" in fails("predict", tmp_path / "none.tle", flag, tmp_path / "file" / name)


def test_a_first_run_says_what_it_compiles_and_that_its_cache_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ORBITLIFE_CACHE", str(tmp_path / "file" / "cache"))
    code = (
        "import numpy, orbitlife._forecast.flights.retiming as r; r._drag_heights_km(numpy.full((1, 9), 0.1))"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stderr
    assert "cannot be written" in said and "compiling fill_drag_heights" in said
