"""What a user waits for, from the command's start, and how still a fleet's dates hold.

python benchmarks/commands.py ELEMENTS SPACE_WEATHER [speed] [steadiness]

ELEMENTS is a folder of real histories, from which thirty passive satellites are drawn.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from yardstick import yardstick_seconds

import orbitlife
from orbitlife._elements.reader import read_elements
from orbitlife._elements.sets import by_object
from orbitlife._elements.tle_writer import format_tle
from orbitlife._time import format_date, to_mjd

FLEET = 30
EXAMPLE = Path(__file__).parents[1] / "resources/example_mission.yaml"
README_FORECAST = "predict --altitude 550 --inclination 97.6 --epoch 2026-07-01 --shape 3U"


def write_fleet(elements, weather, path):
    """Write the histories of satellites at 450 to 650 km that fall freely. Return their last day."""
    sets = read_elements([elements]).sets
    last_mjd = np.quantile(to_mjd(sets["epoch"]), 0.99)
    histories = [
        own
        for own in by_object(sets).values()
        if len(own) > 100
        and to_mjd(own["epoch"][-1]) > last_mjd
        and 14.73 < own["mean_motion_rev_day"][-1] < 15.39
    ]
    drawn = [histories[each] for each in np.random.default_rng(0).permutation(len(histories))[: 4 * FLEET]]
    write_sets(drawn, path)
    found = orbitlife.predict(path, options=orbitlife.Options(members=1, space_weather=weather))
    passive = found.norad_id[(found.status == "ok") & (found.powered_phases == "")].values
    write_sets([own for own in drawn if own["norad_id"][0] in passive][:FLEET], path)
    return int(last_mjd)


def write_sets(histories, path):
    path.write_text(format_tle(np.concatenate(histories)))


def command_seconds(*arguments):
    """Return the least wall time and the least processor time of three runs, after one that compiles."""
    times = []
    for _ in range(4):
        before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "orbitlife", *map(str, arguments)], check=True, capture_output=True
        )
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append((time.perf_counter() - started, sum(after[:2]) - sum(before[:2])))
    return np.min(times[1:], axis=0)


def speed(fleet, weather, _):
    commands = {
        "the README's forecast": (0.7, README_FORECAST.split()),
        "the same with its plot": (None, [*README_FORECAST.split(), "--plot", fleet.with_suffix(".png")]),
        "thirty histories": (2, ["predict", fleet, "--space-weather", weather]),
        "the example's assessment": (3, ["assess", EXAMPLE, "--out", fleet.parent]),
    }
    print(f"a yardstick is {yardstick_seconds():.2f} s")
    for name, (aim, arguments) in commands.items():
        wall, processor = command_seconds(*arguments) / yardstick_seconds()
        print(
            f"{name}: {wall:.2f} yardsticks, {processor:.2f} of processor time"
            + (f" (aim {aim})" if aim else "")
        )


def steadiness(fleet, weather, last_mjd):
    def reentry_mjd(as_of_mjd, seed=0):
        options = orbitlife.Options(as_of=format_date(as_of_mjd), seed=seed, space_weather=weather)
        return to_mjd(orbitlife.predict(fleet, options=options).reentry.values)

    print("as of, lives of over two years, then the move that nine in ten stay within: next day, other seed")
    for number, mjd in enumerate(last_mjd - 1 - 11 * np.arange(10), 1):
        today = reentry_mjd(mjd)
        long = today - mjd > 730
        moves = [
            abs(other - today)[long] / (today - mjd)[long]
            for other in (reentry_mjd(mjd + 1), reentry_mjd(mjd, number))
        ]
        print(format_date(mjd), long.sum(), *(f"{np.nanquantile(each, 0.9):.1%}" for each in moves))


if __name__ == "__main__":
    elements, weather, *parts = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        fleet = Path(folder) / "fleet.tle"
        last_mjd = write_fleet(elements, weather, fleet)
        for part in (speed, steadiness):
            if part.__name__ in parts or not parts:
                part(fleet, weather, last_mjd)
