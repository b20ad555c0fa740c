"""The Slurm profile: on a real Slurm of one node, and against an sbatch that only takes notes."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml
from fake_services import IDENTITY, PASSWORD
from workflow_runs import ORBITLIFE, ROOT, SNAKEMAKE, run, tables

from orbitlife._catalogue.parts import frame_dataset, frame_in
from orbitlife._catalogue.record import read_record
from orbitlife._files.netcdf import read_netcdf, write_netcdf

NODE = ROOT / ".ci" / "slurm-node"
SMALL_DEMO = {
    "simulation": {"objects": 3, "days": 120},
    "study": {
        "window_days": 5,
        "scenarios": ["estimated"],
        "groups": {"high": {"kind": "in_orbit", "start": "2016-01-01"}},
    },
}
COMMAND = [*ORBITLIFE, "run", "--configfile", "small.json", "--out"]
# As sitecustomize.py: the first job to finish a result fails, and the next dies while it writes the view.
FAULTS = """
import os, sys

def strike(event, arguments):
    if event == "os.rename" and str(arguments[0]).endswith(".part"):
        if not os.path.exists("failed"):
            os.mkdir("failed")
            raise OSError("the disk is full")
        if str(arguments[1]).endswith("forecasts.nc") and not os.path.exists("killed"):
            os.mkdir("killed")
            os.truncate(arguments[0], 500)
            os.kill(os.getpid(), 9)

sys.addaudithook(strike)
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "small.json").write_text(json.dumps(SMALL_DEMO))
    return tmp_path


@pytest.fixture
def node(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("Slurm needs Linux")
    state = tmp_path_factory.mktemp("node")
    started = subprocess.run([NODE, "start", state], capture_output=True, text=True, check=False)
    if started.returncode == 3:
        pytest.skip(f"no Slurm can run here: {started.stderr.strip()}")
    assert started.returncode == 0, started.stderr
    yield ["bash", "-c", 'source "$0" && exec "$@"', state / "activate"]
    run([NODE, "stop", state], state)


@pytest.fixture
def submissions(tmp_path, monkeypatch):
    """The options of each call to an sbatch that refuses every job."""
    notes = tmp_path / "submitted"
    notes.touch()
    scripts = {
        "sbatch": f'echo "$*" >>{shlex.quote(str(notes))}; env >{shlex.quote(str(notes))}.env; exit 1',
        "sinfo": "echo 'main*'",
    }
    for name in ("sbatch", "sinfo", "sacct", "sacctmgr", "scancel", "scontrol", "squeue"):
        (tmp_path / name).write_text(f"#!/bin/sh\n{scripts.get(name, '')}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    return lambda: [line.partition(" --wrap")[0] for line in notes.read_text().splitlines()]


def test_a_checkpoint_and_two_groups_give_the_same_tables_on_slurm(node, folder):
    """Only the last stages, since each submission waits for the next look at the queue."""
    run([*COMMAND, "out", "--cores", 2], folder)
    local = tables(folder / "out")
    assert "estimated" in local["scores.csv"]
    for pattern in ("scores.csv", "summary.csv", "study/plans.json", "study/trajectories/*"):
        for path in (folder / "out/results").glob(pattern):
            path.unlink()
    run([*node, *COMMAND, "out", "--slurm", "--", "--slurm-init-seconds-before-status-checks", 3], folder)
    assert tables(folder / "out") == local
    jobs = run([*node, "squeue", "--noheader", "--states=all", "--format=%T %k"], folder).stdout
    for name in ("plan_propagations", "flights", "summary"):
        assert re.search(f"^COMPLETED rule_{name}", jobs, re.M), jobs
    assert "FAILED" not in jobs


def test_no_failure_kill_subset_or_deletion_takes_a_row_from_the_record(node, tmp_path, monkeypatch):
    """In the folder of a release that kept the record in forecasts.nc alone. Only the last job runs."""
    shutil.unpack_archive(ROOT / "tests/stored/results-fedec4d.tar.xz", tmp_path, filter="data")
    shutil.copytree(tmp_path / "results/catalogue", tmp_path / "kept")
    view, shard = tmp_path / "results/forecasts.nc", tmp_path / "results/catalogue/lifetimes/0.nc"
    before = read_record(view).to_csv()
    command = [*SNAKEMAKE, "results/catalogue.csv", "--snakefile", ROOT / "Snakefile"]
    command += ["--configfile", "config.json", "--config", "elements=sets"]
    command += ["--allowed-rules", "write_catalogue"]
    delete = [*command, "--cores", 1, "--delete-all-output"]
    run(delete, tmp_path)
    assert not (tmp_path / "results/catalogue.csv").exists()
    assert read_record(view).to_csv() == before

    shutil.copytree(tmp_path / "kept", tmp_path / "results/catalogue", dirs_exist_ok=True)
    fewer = frame_in(read_netcdf(shard)).loc[[70002, 70003]]
    write_netcdf(frame_dataset(fewer.assign(median_mjd=fewer.median_mjd + 1)), shard)
    (tmp_path / "faults").mkdir()
    (tmp_path / "faults/sitecustomize.py").write_text(FAULTS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "faults"), prepend=os.pathsep)
    run([*node, *command, "--profile", ROOT / "workflow/profiles/slurm"], tmp_path)
    jobs = run([*node, "squeue", "--noheader", "--states=all", "--format=%T"], tmp_path).stdout
    assert sorted(jobs.split()) == ["COMPLETED", "FAILED", "FAILED"]
    assert (tmp_path / "killed").exists() and not list(view.parent.glob(".*.part"))

    run(delete, tmp_path)
    assert read_record(view)[:-2].to_csv() == before
    assert read_record(view).norad_id[-2:].tolist() == [70002, 70003]
    assert sum(len(read_record(part)) for part in tmp_path.glob("results/forecast_record/*.nc")) == 12


def test_small_jobs_share_a_submission_that_is_tried_three_times(folder, submissions):
    run([*COMMAND, "refused", "--", "--until", "split_study"], folder)
    run([*COMMAND, "refused", "--slurm", "--", "--until", "filter_history"], folder, succeeds=False)
    assert len(submissions()) == 3
    for options in submissions():
        assert "group_histories" in options
        assert "-t 10 --mem 3000 --ntasks=1 --cpus-per-task=3" in options


def test_a_download_stays_on_the_login_node_with_the_account_and_is_not_retried(
    services, submissions, tmp_path
):
    services.publish(70001, "2024-01-05", "2024-01-06")
    (tmp_path / "mine.csv").write_text("norad_id\n70001\n")
    wanted = {"elements": True, "since": "2024-01-01", "until": "2024-02-01"}
    (tmp_path / "small.json").write_text(
        json.dumps({"download": wanted, "study": {"satellites": "mine.csv"}})
    )
    services.answer_once("gp_history", 503)
    run([*COMMAND, "out", "--slurm", "--", "--until", "download_inputs"], tmp_path, succeeds=False)
    assert len(services.asked("gp_history")) == 1
    assert submissions() == []

    run([*COMMAND, "out", "--slurm", "--", "--until", "read_elements"], tmp_path, succeeds=False)
    assert len(services.asked("gp_history")) == 2
    assert all("read_elements" in options for options in submissions())
    passed_on = (tmp_path / "submitted.env").read_text()
    assert "ORBITLIFE_ARCHIVE" in passed_on
    assert PASSWORD not in passed_on and IDENTITY not in passed_on


def test_the_profile_groups_only_rules_that_exist(tmp_path):
    profile = yaml.safe_load((ROOT / "workflow/profiles/slurm/config.yaml").read_text("utf-8"))
    listed = run([*SNAKEMAKE, "--list-rules", "--directory", tmp_path], ROOT)
    assert set(profile["groups"]) <= set((listed.stdout + listed.stderr).split())
    assert set(profile["group-components"]) <= set(profile["groups"].values())


def test_without_slurm_one_line_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    said = run([*ORBITLIFE, "run", "--slurm"], tmp_path, succeeds=False).stderr
    assert said.splitlines()[-1].startswith("error: --slurm needs Slurm's `sbatch`")
