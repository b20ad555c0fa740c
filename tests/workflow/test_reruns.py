"""A small study on a user's files, changed in one way at a time."""

import os
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest
from workflow_runs import ORBITLIFE, log_times, rows, run, tables

from orbitlife._config.settings import Simulation
from orbitlife._environment.atmosphere import Atmosphere
from orbitlife._formats.space_weather import read_space_weather
from orbitlife._simulation.catalogue import simulate, write_inputs
from orbitlife._time import to_datetime64

SETTINGS = """\
elements: my {sets} $HOME.3le
space_weather: weather.csv
spheres: spheres.csv
study:
  satellites: satellites.csv
  window_days: 20
  groups:
    "=high {one}": {kind: in_orbit, start: 2016-02-01}
"""
SETS = "my {sets} $HOME.3le"
OUT = "out put"
COMMAND = [*ORBITLIFE, "run", "study", "--configfile", "settings.yaml", "--out", OUT, "--cores"]
SHARED_STAGES = {"find_matches", "run_waves", "adjust_betas", "plan_propagations"}
INGEST = {"note_sources", "read_elements", "split_study"}
LAST_STAGES = {"summarise_groups", "report_study", "show_page"}
PROPAGATIONS = {f"propagate_satellite/{key}" for key in (70002, 70003, 70004)}


def write_weather(path, last_day):
    weather = read_space_weather()
    lines = ["DATE," + "".join(f"AP{slot}," for slot in range(1, 9)) + "F10.7_OBS,F10.7_DATA_TYPE"]
    days = to_datetime64(np.arange(weather.first_mjd, weather.end_mjd)).astype("M8[D]")
    for index in np.flatnonzero((days >= np.datetime64("2015-01-01")) & (days <= np.datetime64(last_day))):
        lines.append(
            ",".join(
                [
                    str(days[index]),
                    *(f"{ap:g}" for ap in weather.ap[index]),
                    f"{weather.f107_sfu[index]:g}",
                    "OBS",
                ]
            )
        )
    path.write_text("\n".join(lines) + "\n")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """70004, which is no one's parent, has three later sets in a file of their own."""
    folder = tmp_path_factory.mktemp("inputs")
    catalogue = simulate(Simulation(objects=4, days=200), Atmosphere(read_space_weather()))
    write_inputs(catalogue, folder / SETS, folder / "spheres.csv", folder / "satellites.csv")
    lines = (folder / SETS).read_text().splitlines(keepends=True)
    (folder / SETS).write_text("".join(lines[:-9]))
    (folder / "later.3le").write_text("".join(lines[-9:]))
    write_weather(folder / "weather.csv", "2016-12-31")
    (folder / "settings.yaml").write_text(SETTINGS)
    return folder


@pytest.fixture(scope="module")
def first_run(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    shutil.copytree(inputs, folder / "work")
    run([*COMMAND, 1], folder / "work")
    shutil.copytree(folder / "work", folder / "kept")
    return folder


@pytest.fixture
def work(first_run):
    """A finished run, always at the same path."""
    shutil.rmtree(first_run / "work")
    return shutil.copytree(first_run / "kept", first_run / "work")


def rerun_jobs(folder):
    before = log_times(folder / OUT)
    run([*COMMAND, 2], folder)
    return {job for job, logged in log_times(folder / OUT).items() if logged != before.get(job)}


def test_touched_files_are_only_read_again(work):
    for path in work.glob("*.*"):
        path.touch()
    assert rerun_jobs(work) - {"show_page"} == INGEST
    assert rerun_jobs(work) == set()


def test_later_weather_recomputes_no_history_and_no_orbit(work):
    before = tables(work / OUT)
    write_weather(work / "weather.csv", "2017-03-01")
    assert rerun_jobs(work) <= INGEST | {"plan_propagations"} | LAST_STAGES
    assert tables(work / OUT) == before


def test_each_change_reruns_only_what_it_bears_on_and_ends_as_a_fresh_run(work, tmp_path):
    settings = SETTINGS + "  radiation_m2_kg: 0.03\n"
    (work / "settings.yaml").write_text(settings)
    assert rerun_jobs(work) == PROPAGATIONS | INGEST | LAST_STAGES

    # These lie on both sides of a checkpoint.
    (work / "settings.yaml").write_text(settings + "  method: averaged\n  filters: {pair_days: 4}\n")
    jobs = rerun_jobs(work)
    assert "read_elements" not in jobs and jobs >= SHARED_STAGES | PROPAGATIONS | LAST_STAGES

    before = tables(work / OUT)
    with (work / SETS).open("a") as sets:
        sets.write((work / "later.3le").read_text())
    own = {"filter_history/70004", "propagate_satellite/70004"}
    assert rerun_jobs(work) == own | SHARED_STAGES | INGEST | LAST_STAGES

    fresh = shutil.copytree(work, tmp_path / "fresh", ignore=shutil.ignore_patterns(OUT))
    run([*COMMAND, 2], fresh)
    assert tables(work / OUT) == tables(fresh / OUT) != before


def test_a_run_that_stopped_with_a_stages_files_removed_is_not_up_to_date(work):
    (work / OUT / "results/study/elements.json").unlink()
    (work / "settings.yaml").write_text(SETTINGS + "  waves: {min_parents: 2}\n")
    assert "no satellite could be scored" in run([*COMMAND, 2], work).stderr
    assert {row["objects"] for row in rows(work / OUT / "results/summary.csv")} == {"0"}

    # Satellites that join the plans in a rerun must reach every later stage.
    (work / "settings.yaml").write_text(SETTINGS)
    (work / SETS).touch()
    assert rerun_jobs(work) >= LAST_STAGES
    assert tables(work / OUT) == tables(work.parent / "kept" / OUT)


def test_a_truncated_file_is_named_and_can_be_rebuilt(work):
    before = tables(work / OUT)
    history, plan = (work / OUT / "results/study" / kind / "70003.nc" for kind in ("histories", "plans"))
    os.truncate(history, 1000)
    os.truncate(plan, 1000)
    said = run([*COMMAND, 2], work, succeeds=False).stderr
    assert "histories/70003.nc: truncated, or not a netCDF file; delete it" in said
    assert "Traceback" not in said
    history.unlink()
    assert {job for job in rerun_jobs(work) if "filter_history" in job} == {"filter_history/70003"}
    assert tables(work / OUT) == before


def test_a_run_on_16_cores_that_is_killed_twice_ends_as_one_on_1_core(inputs, first_run, tmp_path):
    folder = shutil.copytree(inputs, tmp_path / "killed")
    for job in ("filter_history/70002", "propagate_satellite/70003"):
        with subprocess.Popen([*COMMAND, "16"], cwd=folder, start_new_session=True) as process:
            while job not in log_times(folder / OUT):
                assert process.poll() is None
                time.sleep(0.02)
            os.killpg(process.pid, signal.SIGKILL)
    assert not (folder / OUT / "results/summary.csv").exists()
    assert "find_matches" not in rerun_jobs(folder)
    assert tables(folder / OUT) == tables(first_run / "kept" / OUT)


def test_a_second_run_in_the_folder_is_refused(work):
    from filelock import FileLock

    with FileLock(work / OUT / ".snakemake/orbitlife.lock"):
        assert "another run is at work" in run([*COMMAND, 2], work, succeeds=False).stderr


def test_a_groups_name_stays_text(work):
    assert {row["group"] for row in rows(work / OUT / "results/summary.csv")} == {"'=high {one}"}
