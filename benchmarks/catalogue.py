"""The cost of the catalogue run: on real element sets, or as simulated catalogues grow.

python benchmarks/catalogue.py --elements FOLDER --space-weather FILE
python benchmarks/catalogue.py --scale
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from yardstick import yardstick_seconds

SIZES = (1000, 10_000)
DRY_RUN_OBJECTS = 40_000
OBJECTS_PER_SHARD = 500
# The cost of the lifetimes is in proportion to this, so a small number shows their growth as well.
MEMBERS = 8
SIMULATION = {"days": 180, "set_interval_days": 7, "manoeuvring_share": 0.2, "outlier_share": 0.01}
USAGE = re.compile(r"finished: ([\d.]+) s of processor time, (\d+) MB")


def run(out: Path, *arguments: object) -> float:
    started = time.perf_counter()
    command = [
        sys.executable,
        "-m",
        "orbitlife",
        "run",
        "catalogue",
        "--cores",
        "2",
        "--out",
        out,
        *arguments,
    ]
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def stages(out: Path) -> dict[str, tuple[int, float, int]]:
    """For each rule, its jobs, their processor seconds and the largest one's memory in MB, from the logs."""
    jobs = defaultdict(list)
    for log in sorted(out.glob("logs/**/*.log"), key=lambda path: path.stat().st_mtime):
        seconds, megabytes = USAGE.findall(log.read_text())[-1]
        jobs[log.relative_to(out / "logs").parts[0].removesuffix(".log")].append(
            (float(seconds), int(megabytes))
        )
    return {
        rule: (len(used), sum(job[0] for job in used), max(job[1] for job in used))
        for rule, used in jobs.items()
    }


def real(elements: Path, space_weather: Path, out: Path) -> None:
    yardstick_s = yardstick_seconds()
    seconds = run(out, "--elements", elements, "--space-weather", space_weather)
    print(f"{seconds:.0f} s, or {seconds / yardstick_s:.0f} yardsticks of {yardstick_s:.1f} s.\n")
    print("| Rule | Jobs | Processor yardsticks | Peak MB |\n|---|--:|--:|--:|")
    for rule, (jobs, used_s, megabytes) in stages(out).items():
        print(f"| `{rule}` | {jobs} | {used_s / yardstick_s:.1f} | {megabytes} |")


def configured(folder: Path, objects: int) -> Path:
    config = {
        "simulation": SIMULATION | {"objects": objects},
        "catalogue": {"shards": objects // OBJECTS_PER_SHARD, "members": MEMBERS},
    }
    path = folder / f"{objects}.json"
    path.write_text(json.dumps(config))
    return path


def scale(folder: Path) -> None:
    yardstick_s, results = yardstick_seconds(), []
    for objects in SIZES:
        run(folder / str(objects), "--configfile", configured(folder, objects))
        results.append(stages(folder / str(objects)))
    print("| Rule | Processor yardsticks | Growth | Peak MB | Growth |\n|---|--:|--:|--:|--:|")
    for rule, (_, small_s, small_mb) in results[0].items():
        _, large_s, large_mb = results[1][rule]
        times = f"{small_s / yardstick_s:.1f} → {large_s / yardstick_s:.1f} | {large_s / small_s:.1f}"
        print(f"| `{rule}` | {times} | {small_mb} → {large_mb} | {large_mb / small_mb:.1f} |", flush=True)

    # The jobs are known only once the input is split, so that is done first.
    largest = (folder / "largest", "--configfile", configured(folder, DRY_RUN_OBJECTS), "--")
    run(*largest, "--quiet", "all", "--until", "split_catalogue")
    yardsticks = run(*largest, "--dry-run") / yardstick_s
    print(f"\nA dry run for {DRY_RUN_OBJECTS:,} objects takes {yardsticks:.1f} yardsticks.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--elements", type=Path)
    parser.add_argument("--space-weather", type=Path)
    parser.add_argument("--scale", action="store_true")
    parser.add_argument("--out", type=Path, help="keep the runs in this new folder")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        where = given.out or Path(scratch)
        where.mkdir(parents=True, exist_ok=True)
        scale(where) if given.scale else real(given.elements, given.space_weather, where)
