"""The cost of the catalogue run: on real element sets, or day after day on a simulated archive.

python benchmarks/catalogue.py --elements FOLDER --space-weather FILE [--satcat FILE] [--compare OBJECTS]
python benchmarks/catalogue.py --daily DAYS... [--per-day SETS]
"""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from simulated_archive import daily_texts, write_weather
from yardstick import yardstick_seconds

from orbitlife._catalogue.forecasts import run_environment
from orbitlife._catalogue.links import Links
from orbitlife._constants import DAYS_PER_YEAR
from orbitlife._elements.sets import by_object
from orbitlife._files.netcdf import read_netcdf
from orbitlife._forecast.flights.fly import fly
from orbitlife._forecast.state.from_history import screened_state
from orbitlife._formats.calibration import read_calibration
from orbitlife._formats.datasets import sets_in
from orbitlife._formats.space_weather import read_space_weather

# With 365 days, and the few that come down, that is ten million sets.
SIMULATED_OBJECTS = 27_700
USAGE = re.compile(r"finished: ([\d.]+) s of processor time, (\d+) MB")


class Cost(NamedTuple):
    """`rules` has the processor seconds of each rule's jobs, and the largest one's memory in MB."""

    wall_s: float
    processor_s: float
    rules: dict[str, tuple[float, int]]


def run(out: Path, *arguments: object) -> Cost:
    used, started = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.time()
    command = [sys.executable, "-m", "orbitlife", "run", "catalogue", "--cores", 2, "--out", out, *arguments]
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
    wall_s, rules = time.time() - started, defaultdict(lambda: (0.0, 0))
    for log in sorted(out.glob("logs/**/*.log"), key=lambda path: path.stat().st_mtime):
        if log.stat().st_mtime > started:
            seconds, megabytes = USAGE.findall(log.read_text())[-1]
            rule = log.relative_to(out / "logs").parts[0].removesuffix(".log")
            rules[rule] = rules[rule][0] + float(seconds), max(rules[rule][1], int(megabytes))
    return Cost(wall_s, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used, dict(rules))


def show(costs: dict[str, Cost]) -> None:
    yardstick_s = yardstick_seconds(time.process_time)
    print(f"Yardsticks of {yardstick_s:.1f} s, and each rule's peak MB.\n")
    print(f"| | {' | '.join(costs)} |\n|---|{'--:|' * len(costs)}")
    for rule in next(iter(costs.values())).rules:
        used = (cost.rules.get(rule, (0, 0)) for cost in costs.values())
        print(f"| `{rule}` | {' | '.join(f'{seconds / yardstick_s:.1f} ({mb})' for seconds, mb in used)} |")
    for title, field in (("Processor time", "processor_s"), ("Wall time on two cores", "wall_s")):
        cells = (f"{getattr(cost, field) / yardstick_s:.1f}" for cost in costs.values())
        print(f"| {title} | {' | '.join(cells)} |", flush=True)


def compare_with_full_ensembles(results: Path, objects: int) -> None:
    """Fly every member of a random sample of the first shard's objects that are down within 25 years."""
    table = pd.read_csv(results / "catalogue.csv", index_col="norad_id")
    sets = by_object(sets_in(read_netcdf(results / "catalogue/shards/0.nc")))
    links = by_object(Links.from_dataset(read_netcdf(results / "catalogue/histories/0.nc")).rows)
    calibration = read_calibration(results / "calibration.nc")
    environment = run_environment(read_netcdf(results / "catalogue/weather.nc"), calibration, {})
    table = table[
        table.index.isin(list(sets)) & (table.lifetime_years < 25) & (table.beta_source != "siblings")
    ]
    errors = []
    for key, years in table.lifetime_years.sample(min(objects, len(table)), random_state=0).items():
        if (case := screened_state(sets[key], environment, links.get(key)).case) is not None:
            full = fly(case, environment, in_full=True)
            errors.append(abs(years * DAYS_PER_YEAR / (full.quantile_mjd(0.5) - full.start_mjd) - 1))
    print(
        f"\n{np.mean(np.array(errors) < 0.03):.1%} of {len(errors)} medians are within 3 % of the full "
        f"ensemble's. 95 % are within {np.quantile(errors, 0.95):.1%}, "
        f"and the worst is off by {max(errors):.1%}."
    )


def daily(folder: Path, days: int, objects: int, per_day: int) -> dict[str, Cost]:
    """Return the costs of a full run on an archive of so many days, and of the next day's run."""
    sets, weather, end_mjd = folder / "sets", folder / "weather.csv", read_space_weather().end_mjd + 30
    sets.mkdir(parents=True)
    texts = daily_texts(objects, days + 1, end_mjd + 1, per_day)
    with (sets / "archive.tle").open("wb") as archive:
        count = sum(archive.write(next(texts)) for _ in range(days)) // 140
    write_weather(weather, end_mjd)
    full = run(folder, "--elements", sets, "--space-weather", weather)
    (sets / "next_day.tle").write_bytes(next(texts))
    write_weather(weather, end_mjd + 1)
    next_day = run(folder, "--elements", sets, "--space-weather", weather)
    print(
        f"{count:,} sets: the next day costs {next_day.processor_s / full.processor_s:.0%} of a full run.",
        flush=True,
    )
    return {f"{days} days": full, f"Day {days + 1}": next_day}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--elements", type=Path)
    parser.add_argument("--space-weather", type=Path)
    parser.add_argument("--satcat", type=Path)
    parser.add_argument("--compare", type=int, metavar="OBJECTS", help="check so many against full ensembles")
    parser.add_argument("--daily", type=int, nargs="+", metavar="DAYS", help="the simulated archives' ages")
    parser.add_argument("--objects", type=int, default=SIMULATED_OBJECTS, help="in a simulated archive")
    parser.add_argument("--per-day", type=int, default=1, help="sets of each simulated object")
    parser.add_argument("--out", type=Path, help="keep the runs in this new folder")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        where = given.out or Path(scratch)
        if given.daily:
            runs = [daily(where / str(days), days, given.objects, given.per_day) for days in given.daily]
            show({title: cost for costs in runs for title, cost in costs.items()})
        else:
            satcat = ("--satcat", given.satcat) if given.satcat else ()
            inputs = "--elements", given.elements, "--space-weather", given.space_weather, *satcat
            show({given.elements.name: run(where, *inputs)})
            if given.compare:
                compare_with_full_ensembles(where / "results", given.compare)
