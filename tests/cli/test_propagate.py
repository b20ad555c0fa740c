import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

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
        (["--epoch", "21/04/2016"], "expected ISO 8601"),
        (["--beta", "nan"], "--beta is nan"),
        (["--space-weather", "absent.csv"], "absent.csv"),
    ],
)
def test_a_mistake_gets_one_message(arguments, cause):
    assert cause in fails("propagate", *ISS, "--days", 1, *arguments)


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
