"""Time and memory to read a million element sets, in each format.

    python benchmarks/reading.py [--sets N] [FORMAT...]

Exits with an error if a format is past its budget.
"""

import argparse
import gzip
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from yardstick import yardstick_seconds

from orbitlife._elements.sets import SET_DTYPE
from orbitlife._elements.tle_writer import format_tle

OBJECTS = 10_000
# The quicker of two runs counts, as it does for the yardstick.
REPEATS = 2
BUDGET_YARDSTICKS = 3
BUDGET_MB = 1000
# The lines of Space-Track's yearly zips may take this many times as long as plain ones.
BUDGET_YEARLY_RATIO = 1.5
FORMATS = ("tle", "tle-yearly", "tle.gz", "csv", "json", "kvn", "xml")
# These repeat every key for every set, and are three to four times the size. They have no time budget.
UNBUDGETED = ("json", "kvn", "xml")

OMM_KEYS = {
    "MEAN_MOTION": "mean_motion_rev_day",
    "ECCENTRICITY": "eccentricity",
    "INCLINATION": "inclination_deg",
    "RA_OF_ASC_NODE": "raan_deg",
    "ARG_OF_PERICENTER": "arg_perigee_deg",
    "MEAN_ANOMALY": "mean_anomaly_deg",
    "NORAD_CAT_ID": "norad_id",
    "ELEMENT_SET_NO": "element_set_number",
    "REV_AT_EPOCH": "revolution_number",
    "BSTAR": "bstar_per_earth_radius",
    "MEAN_MOTION_DOT": "mean_motion_dot_rev_day2",
    "MEAN_MOTION_DDOT": "mean_motion_ddot_rev_day3",
}
# In a process of its own, so that the peak memory is the reader's alone.
MEASURE = """
import resource, sys, time
from orbitlife._elements.reader import read_elements
started = time.perf_counter()
found = read_elements([sys.argv[1]])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - started, len(found.sets), peak / 1e6)
"""


def one_day() -> np.ndarray:
    random = np.random.default_rng(1)
    sets = np.zeros(OBJECTS, SET_DTYPE)
    sets["norad_id"] = random.permutation(OBJECTS) + 40_000
    sets["epoch"] = np.datetime64("2000-01-01") + (random.integers(0, 10**8, OBJECTS) * 864).astype("m8[us]")
    for name, low, high, places in (
        ("mean_motion_rev_day", 12, 16, 8),
        ("eccentricity", 0, 0.02, 7),
        ("inclination_deg", 0, 110, 4),
        ("raan_deg", 0, 359, 4),
        ("arg_perigee_deg", 0, 359, 4),
        ("mean_anomaly_deg", 0, 359, 4),
        ("bstar_per_earth_radius", 1e-4, 9e-4, 8),
        ("mean_motion_dot_rev_day2", 1e-4, 1e-3, 8),
        ("revolution_number", 0, 99_999, 0),
    ):
        sets[name] = random.uniform(low, high, OBJECTS).round(places)
    return sets


def omm_text(sets: np.ndarray, syntax: str) -> tuple[str, str, str, str]:
    """A file's start, one day's messages with CelesTrak's fields, what separates days, and the end."""
    records = [
        {"OBJECT_NAME": f"OBJECT {row['norad_id']}", "OBJECT_ID": "1999-025A", "EPOCH": str(row["epoch"])}
        | {key: row[name].item() for key, name in OMM_KEYS.items()}
        | {"EPHEMERIS_TYPE": 0, "CLASSIFICATION_TYPE": "U"}
        for row in sets
    ]
    if syntax == "json":
        return "[", json.dumps(records, separators=",:")[1:-1], ",", "]"
    if syntax == "csv":
        rows = "".join(",".join(map(str, record.values())) + "\n" for record in records)
        return ",".join(records[0]) + "\n", rows, "", ""
    if syntax == "kvn":
        lines = ("".join(f"{key} = {value}\n" for key, value in record.items()) for record in records)
        return "", "".join(f"CCSDS_OMM_VERS = 2.0\n{text}" for text in lines), "", ""
    tags = ("".join(f"<{key}>{value}</{key}>" for key, value in record.items()) for record in records)
    return (
        "<ndm>",
        "".join(f"<omm><body><segment>{text}</segment></body></omm>\n" for text in tags),
        "",
        "</ndm>",
    )


def file_pieces(file_format: str, days: int) -> Iterator[str]:
    """One day's text with its date changed, which is far quicker than formatting every set."""
    sets = one_day()
    if file_format.startswith("tle"):
        text = format_tle(sets, {key: f"OBJECT {key}" for key in sets["norad_id"].tolist()})
        if file_format == "tle-yearly":
            text = re.sub(r"(?m)^(1 .{66})\d$", r"\1\\", text)
        # Dates whose digits sum to what 00001's do leave the checksums right.
        dates = [f"{year:02d}{day:03d}" for year in range(100) for day in range(1, 366)]
        for date in [date for date in dates if sum(map(int, date)) % 10 == 1][:days]:
            yield text.replace(" 00001.", f" {date}.")
        return
    start, text, between, end = omm_text(sets, file_format)
    yield start
    for day in range(days):
        yield between * bool(day) + text.replace("2000-01-01", str(np.datetime64("2000-01-01") + day))
    yield end


def measured(path: Path) -> list[float]:
    return [*map(float, subprocess.check_output([sys.executable, "-c", MEASURE, path], text=True).split())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", default=FORMATS, help=", ".join(FORMATS))
    parser.add_argument("--sets", type=int, default=1_000_000)
    options = parser.parse_args()
    days = max(options.sets // OBJECTS, 1)
    millions = days * OBJECTS / 1e6
    print(f"{days * OBJECTS:,} sets")
    print("| Format | File (MB) | Seconds | Yardsticks | Peak memory (MB) |\n|---|--:|--:|--:|--:|")
    over, taken_s = [], {}
    for file_format in options.formats:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"sets.{file_format}")
            with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as stream:
                stream.writelines(file_pieces(file_format, days))
            seconds, count, peak_mb = min(measured(path) for _ in range(REPEATS))
            size_mb = path.stat().st_size / 1e6
        if count != days * OBJECTS:
            sys.exit(f"{file_format}: only {count:,.0f} sets were read")
        taken_s[file_format] = seconds
        # Measured anew, since the machine's load changes from one minute to the next.
        yardstick_seconds.cache_clear()
        yardsticks = seconds / yardstick_seconds()
        print(
            f"| {file_format} | {size_mb:.0f} | {seconds:.1f} | {yardsticks:.2f} | {peak_mb:.0f} |",
            flush=True,
        )
        slow = yardsticks > BUDGET_YARDSTICKS * millions and file_format not in UNBUDGETED
        if slow or peak_mb > BUDGET_MB * max(millions, 1):
            over.append(file_format)
    if {"tle", "tle-yearly"} <= taken_s.keys():
        ratio = taken_s["tle-yearly"] / taken_s["tle"]
        print(f"\nWith a backslash for line 1's checksum, sets take {ratio:.2f} times as long.")
        if ratio > BUDGET_YEARLY_RATIO:
            over.append("tle-yearly against tle")
    if over:
        sys.exit(f"over budget: {', '.join(over)}")


if __name__ == "__main__":
    main()
