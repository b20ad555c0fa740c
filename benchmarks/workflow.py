"""The cost of the demo, the study and its reruns; or, with --options, what each option changes.

python benchmarks/workflow.py --elements FOLDER --space-weather FILE [--options]
"""

import argparse
import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from yardstick import yardstick_seconds

from orbitlife._elements.reader import read_elements
from orbitlife._elements.tle_writer import format_tle

# A parent in wave 1, one in the middle of a chain, one whose sets end in 2017, and one that re-enters.
UPDATED_IDS = [27844, 35933, 37851, 41460]

CLEAN_INPUT = {"filters": {"min_element_quality": 0.3}}
# Each option's settings, and the scenario that shows its effect.
THESIS_SPHERES = {"spheres": "thesis"}
OPTIONS = {
    "the defaults": ({}, "estimated"),
    "spheres: thesis": (THESIS_SPHERES, "estimated"),
    "spheres: thesis, check_spheres: correct": (
        THESIS_SPHERES | {"waves": {"check_spheres": "correct"}},
        "estimated",
    ),
    "spheres: thesis, check_spheres: true": (
        THESIS_SPHERES | {"waves": {"check_spheres": True}},
        "estimated",
    ),
    "density_correction: climatology": ({"density_correction": "climatology"}, "estimated"),
    "langmuir, density_correction: climatology": ({"density_correction": "climatology"}, "langmuir"),
    "max_daily_ap: 50": ({"matches": {"max_daily_ap": 50}}, "estimated"),
    "min_parents: 2": ({"waves": {"min_parents": 2}}, "estimated"),
    "weighting: variance": ({"waves": {"weighting": "variance"}}, "estimated"),
    "langmuir": ({}, "langmuir"),
    "hybrid": ({}, "hybrid"),
    "langmuir, shape: tumbling": ({"shape": "tumbling"}, "langmuir"),
    "langmuir, shape: box_with_panels": ({"shape": "box_with_panels"}, "langmuir"),
    "sweep": ({"sweep_factors": [0.5, 2]}, "estimated"),
    "min_element_quality: 0.3": (CLEAN_INPUT, "estimated"),
}


def run(out: Path, *arguments: object) -> tuple[float, float, int]:
    """Wall time, processor time and the number of jobs, on two cores."""
    used, started = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.time()
    command = [sys.executable, "-m", "orbitlife", "run", "--cores", "2", "--out", out, *arguments]
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    jobs = sum(log.stat().st_mtime > started for log in out.glob("logs/**/*.log"))
    return time.time() - started, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used, jobs


def time_runs(elements: Path, space_weather: Path, folder: Path) -> None:
    os.environ["ORBITLIFE_CACHE"] = str(folder / "cache")
    yardstick_s = yardstick_seconds()
    print(f"A yardstick is {yardstick_s:.1f} s.\n")
    print("| Run | Jobs | Seconds | Yardsticks | Processor seconds | Share |\n|---|---|---|---|---|---|")

    def show(name: str, cost: tuple[float, float, int], full_s: float | None = None) -> None:
        wall_s, processor_s, jobs = cost
        share = f"{wall_s / full_s:.0%}" if full_s else ""
        print(
            f"| {name} | {jobs} | {wall_s:.0f} | {wall_s / yardstick_s:.1f} | {processor_s:.0f} | {share} |",
            flush=True,
        )

    show("Demo, compiling included", run(folder / "demo"))
    show("Demo", run(folder / "demo_again"))
    histories, sets = dict(read_elements([elements]).histories()), folder / "sets"
    sets.mkdir()
    for norad_id, own in histories.items():
        (sets / f"{norad_id}.tle").write_text(format_tle(own[:-3] if norad_id in UPDATED_IDS else own))
    weather = folder / space_weather.name
    weather.write_bytes(space_weather.read_bytes())
    study = folder / "study", "--elements", sets, "--space-weather", weather
    show("Study", full := run(*study))
    for path in [weather, *sets.iterdir()]:
        path.touch()
    show("Every input touched", run(*study), full[0])
    for norad_id in sorted(set(UPDATED_IDS) & set(histories)):
        (sets / f"{norad_id}.tle").write_text(format_tle(histories[norad_id]))
        show(f"Three more sets of {norad_id}", run(*study), full[0])


def compare_options(elements: Path, space_weather: Path, folder: Path) -> None:
    """Improvement in per cent and, in brackets, the number of satellites scored; by the averaged method."""
    config = folder / "settings.json"
    for name, (settings, scenario) in OPTIONS.items():
        study = settings | {"method": "averaged", "scenarios": [scenario]}
        config.write_text(json.dumps({"spheres": study.pop("spheres", None), "study": study}))
        run(
            folder / "study", "--elements", elements, "--space-weather", space_weather, "--configfile", config
        )
        cells: dict[str, list[str]] = {}
        with (folder / "study/results/summary.csv").open(encoding="utf-8") as table:
            for row in csv.DictReader(table):
                if row["scenario"] == scenario:
                    cell = f"{float(row['improvement_percent'] or 'nan'):.0f} ({row['objects']})"
                    cells.setdefault(row["group"].partition(" ")[2] or name, []).append(cell)
        for label, row_cells in cells.items():
            print(f"| {label} | {' | '.join(row_cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--elements", type=Path, required=True)
    parser.add_argument("--space-weather", type=Path, required=True)
    parser.add_argument("--options", action="store_true")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="work in this folder, and keep the runs")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = given.keep or Path(scratch)
        work.mkdir(parents=True, exist_ok=True)
        (compare_options if given.options else time_runs)(given.elements, given.space_weather, work)
