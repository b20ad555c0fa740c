import json
import os
import shutil
import subprocess
import sys
from itertools import chain
from pathlib import Path

import numpy as np
import pytest
from command_line import fails, run

import orbitlife

ISS = ["--state", "6798137,0,0,0,4756.295942,6000.951994", "--epoch", "2016-04-21", "--beta", "0.03125"]


@pytest.mark.parametrize("method", ["cowell", "averaged"])
def test_the_result_is_orekits(method):
    result = json.loads(
        run(
            "propagate", *ISS, "--radiation", 0.015, "--days", 100, "--method", method, "--format", "json"
        ).stdout
    )
    assert result["sma_loss_km"] == pytest.approx(11.7869, rel=0.01)
    assert result["reentry_days"] is None


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--state", "6798.1,0,0,0,4.756,6.001"], "give it in m and m/s"),
        (["--state", "1,2,3"], "expected six numbers"),
        (["--epoch", "04/05/2016"], "04/05/2016"),
        (["--beta", "nan"], "--beta is nan"),
        (["--space-weather", "absent.csv"], "absent.csv"),
    ],
)
def test_a_mistake_gets_one_message(arguments, cause):
    given = dict(zip(ISS[::2], ISS[1::2], strict=True)) | {arguments[0]: arguments[1]}
    assert cause in fails("propagate", *chain(*given.items()), "--days", 1)


def test_it_flies_past_the_recorded_weather_and_writes_the_trajectory(tmp_path):
    files = ["--trajectory", tmp_path / "track.csv", "--oem", tmp_path / "track.oem", "--step", 3600]
    result = run(
        "propagate", *ISS[:2], "--epoch", "2040-01-01", *ISS[4:], "--days", 2, *files, "--format", "json"
    )
    summary, track = (
        json.loads(result.stdout),
        np.genfromtxt(tmp_path / "track.csv", delimiter=",", names=True),
    )
    assert "mean of the forecast Suns" in result.stderr and summary["weather_forecast_from"] < "2040"
    assert len(track) == 49 and track["altitude_km"][-1] == pytest.approx(summary["end_altitude_km"])
    assert list(track[0])[3:] == pytest.approx([float(each) for each in ISS[1].split(",")], abs=0.01)
    assert "\n2040-01-01T00:00:00.00000 6798.137000 " in (tmp_path / "track.oem").read_text()


def test_parallel_jobs_fill_a_cold_cache_and_leave_the_install_untouched(tmp_path):
    install = tmp_path / "install" / "orbitlife"
    shutil.copytree(Path(orbitlife.__file__).parent, install, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(
        Path(__file__).parents[2] / "resources", install / "_bundled" / "resources", dirs_exist_ok=True
    )
    before = sorted(install.rglob("*"))
    environment = os.environ | {
        "ORBITLIFE_CACHE": str(tmp_path / "cache"),
        "PYTHONPATH": str(install.parent),
        "PYTHONDONTWRITEBYTECODE": "1",
    }
    command = [sys.executable, "-m", "orbitlife", "propagate", *ISS, "--days", "1", "--format", "json"]
    jobs = [subprocess.Popen(command, env=environment, stdout=subprocess.PIPE) for _ in range(2)]
    results = [json.loads(job.communicate()[0]) for job in jobs]
    results.append(json.loads(subprocess.check_output(command, env=environment)))
    assert results[0]["sma_loss_km"] == results[1]["sma_loss_km"] == pytest.approx(results[2]["sma_loss_km"])
    assert list((tmp_path / "cache").rglob("*.nbc"))
    assert sorted(install.rglob("*")) == before
