"""Running the workflow as a user does, and seeing what it did."""

import csv
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
ORBITLIFE = [sys.executable, "-m", "orbitlife"]
SNAKEMAKE = [sys.executable, "-m", "snakemake"]


def run(command, folder, succeeds=True):
    done = subprocess.run(list(map(str, command)), cwd=folder, capture_output=True, text=True, check=False)
    assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
    return done


def log_times(out):
    """When each job last ran, by names such as filter_history/70002."""
    logs = out / "logs"
    return {
        log.relative_to(logs).with_suffix("").as_posix(): log.stat().st_mtime_ns
        for log in logs.rglob("*.log")
    }


def rows(path):
    with path.open(encoding="utf-8", newline="") as table:
        return list(csv.DictReader(table))


def tables(out):
    return {path.name: path.read_text("utf-8") for path in (out / "results").glob("*.csv")}
