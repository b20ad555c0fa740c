"""Writing element sets as two- or three-line text."""

from collections.abc import Mapping
from datetime import datetime, timedelta

import numpy as np

from orbitlife._arrays import Records
from orbitlife._elements.identifiers import MAX_ALPHA5_ID, format_alpha5
from orbitlife._elements.tle_columns import WIDTH, checksum
from orbitlife._errors import InputError
from orbitlife._files.text import printable

_EPOCH_DIGIT = timedelta(microseconds=864)


def format_tle(
    sets: Records, names: Mapping[int, str] | None = None, designators: Mapping[int, str] | None = None
) -> str:
    """The sets as text, with a `0 NAME` line where there is a name. Designators are like 1998-067A."""
    lines = []
    for record in sets:
        norad_id = int(record["norad_id"])
        if name := (names or {}).get(norad_id):
            lines.append(f"0 {printable(name)}")
        lines += _two_lines(record, (designators or {}).get(norad_id, ""))
    return "".join(f"{line}\n" for line in lines)


def _two_lines(record: np.void, designator: str) -> list[str]:
    norad_id = int(record["norad_id"])
    if not 0 <= norad_id <= MAX_ALPHA5_ID:
        raise InputError(f"object {norad_id} has no TLE: the format ends at {MAX_ALPHA5_ID}")
    number = format_alpha5(norad_id)
    rate = round(float(record["mean_motion_dot_rev_day2"]) * 1e8)
    node, perigee, anomaly = (
        round(float(record[name]) % 360, 4) % 360
        for name in ("raan_deg", "arg_perigee_deg", "mean_anomaly_deg")
    )
    lines = [
        f"1 {number}U {designator[2:].replace('-', ''):8} {_epoch(record['epoch'].item())} "
        f"{'-' if rate < 0 else ' '}.{min(abs(rate), 10**8 - 1):08d} "
        f"{_exponential(record['mean_motion_ddot_rev_day3'])} "
        f"{_exponential(record['bstar_per_earth_radius'])} "
        f"0 {record['element_set_number'] % 10_000:4d}",
        f"2 {number} {record['inclination_deg']:8.4f} {node:8.4f} {round(record['eccentricity'] * 1e7):07d} "
        f"{perigee:8.4f} {anomaly:8.4f} {record['mean_motion_rev_day']:11.8f}"
        f"{record['revolution_number'] % 100_000:5d}",
    ]
    if any(len(line) != WIDTH - 1 for line in lines):
        raise InputError(f"a set of object {norad_id} has a value that does not fit a TLE's columns")
    return [f"{line}{checksum(line)}" for line in lines]


def _epoch(epoch: datetime) -> str:
    if not 1957 <= epoch.year <= 2056:
        raise InputError(f"a TLE cannot state an epoch in {epoch.year}")
    day, fraction = divmod(round((epoch - datetime(epoch.year, 1, 1)) / _EPOCH_DIGIT), 10**8)
    if day == 366:
        return _epoch(datetime(epoch.year + 1, 1, 1))
    return f"{epoch.year % 100:02d}{day + 1:03d}.{fraction:08d}"


def _exponential(value: float) -> str:
    digits, power = f"{abs(value):.4e}".split("e")
    mantissa, exponent = int(digits.replace(".", "")), int(power) + 1
    if exponent < -9:
        mantissa, exponent = round(abs(value) * 1e14), -9
    return f"{'-' if value < 0 else ' '}{mantissa:05d}{exponent:+d}" if mantissa else " 00000+0"
