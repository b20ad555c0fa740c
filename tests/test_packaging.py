import json
import sys
import zipfile

import yaml
from workflow_runs import ORBITLIFE, ROOT, SNAKEMAKE, rows, run

from orbitlife import __version__

SMALL_DEMO = {
    "simulation": {"objects": 2, "days": 120},
    "study": {
        "window_days": 5,
        "method": "averaged",
        "scenarios": ["estimated"],
        "groups": {"high": {"kind": "in_orbit", "start": "2016-01-01"}},
    },
}
PLANNED_ORBIT = "--altitude 250 --inclination 51 --epoch 2020-01-01 --beta 0.02 --members 3 --format json"


def test_the_wheel_runs_by_itself_and_leaves_its_folder_alone(tmp_path, monkeypatch):
    site, work = tmp_path / "site", tmp_path / "work"
    # By way of the source archive, so that a file missing from either shows.
    run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path], ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert (site / "orbitlife/_bundled/workflow/profiles/slurm/config.yaml").is_file()
    installed = {path: path.stat().st_mtime_ns for path in site.rglob("*")}
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    # Code at a new path would be compiled anew, which takes longer than these few orbits do in Python.
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    work.mkdir()
    (work / "small.json").write_text(json.dumps(SMALL_DEMO))

    demo = run([*ORBITLIFE, "run", "--configfile", "small.json", "--", "--printshellcmds"], work)
    assert str(site / "orbitlife/_bundled/Snakefile") in demo.stdout + demo.stderr
    assert [row["objects"] for row in rows(work / "results/summary.csv")] == ["1", "1"]
    assert "<img" in (work / "results/report.html").read_text("utf-8")
    (forecast,) = json.loads(run([*ORBITLIFE, "predict", *PLANNED_ORBIT.split()], work).stdout)
    assert forecast["reentry"].startswith("2020-01")
    assert {path: path.stat().st_mtime_ns for path in site.rglob("*")} == installed


def test_the_workflow_catalogues_entry_point_runs_the_study(tmp_path):
    planned = run([*SNAKEMAKE, "--snakefile", ROOT / "workflow/Snakefile", "--dry-run"], tmp_path)
    assert "report_study" in planned.stdout + planned.stderr


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == __version__


def test_the_conda_environment_pins_the_locked_versions():
    pins = yaml.safe_load((ROOT / "workflow/envs/orbitlife.yaml").read_text())["dependencies"][-1]["pip"]
    locked = {line.split(" ;")[0] for line in (ROOT / "requirements.lock").read_text().splitlines()}
    assert len(pins) > 10 and set(pins) <= locked
