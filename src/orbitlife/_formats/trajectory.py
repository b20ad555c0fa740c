"""Trajectories as CSV, and as CCSDS Orbit Ephemeris Messages, version 2.0, in KVN."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orbitlife._arrays import Floats
from orbitlife._files.atomic import replacing
from orbitlife._files.tables import write_csv
from orbitlife._propagation.flight import Trajectory
from orbitlife._time import now_mjd, to_datetime64
from orbitlife._version import __version__

_MOST_DEGREE = 7  # Of the Lagrange interpolation that readers are told to use.
_LONGEST_NAME = 80  # Keeps a line within KVN's limit.

_COLUMNS = ["time", "altitude_km", "perigee_km", "x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"]


@dataclass(frozen=True)
class Ephemeris:
    """GCRF positions and velocities (N, 6), in m and m/s, at N times."""

    mjd: Floats
    states_m: Floats
    comment: str
    name: str = "UNKNOWN"
    designator: str = "UNKNOWN"


def write_oem(ephemeris: Ephemeris, path: Path) -> None:
    times = iso_times(ephemeris.mjd)
    header = [
        "CCSDS_OEM_VERS = 2.0",
        f"COMMENT Computed by orbitlife {__version__}",
        f"CREATION_DATE = {iso_times([now_mjd()])[0][:19]}",
        "ORIGINATOR = ORBITLIFE",
        "",
        "META_START",
        f"COMMENT {ephemeris.comment}",
        f"OBJECT_NAME = {_one_line(ephemeris.name)}",
        f"OBJECT_ID = {_one_line(ephemeris.designator)}",
        "CENTER_NAME = EARTH",
        "REF_FRAME = GCRF",
        "TIME_SYSTEM = UTC",
        f"START_TIME = {times[0]}",
        f"STOP_TIME = {times[-1]}",
        "INTERPOLATION = LAGRANGE",
        f"INTERPOLATION_DEGREE = {min(len(times) - 1, _MOST_DEGREE)}",
        "META_STOP",
        "",
    ]
    row = "{} {:.6f} {:.6f} {:.6f} {:.9f} {:.9f} {:.9f}\n"
    with replacing(path) as scratch, scratch.open("w", encoding="ascii") as stream:
        stream.write("\n".join(header) + "\n")
        stream.writelines(
            row.format(time, *state)
            for time, state in zip(times, (ephemeris.states_m / 1e3).tolist(), strict=True)
        )


def iso_times(mjd: Floats | Sequence[float]) -> list[str]:
    # An MJD is good to a microsecond, so the last digit would be noise.
    rounded = (to_datetime64(mjd).astype(np.int64) + 5) // 10 * 10
    return [text[:-1] for text in np.datetime_as_string(rounded.astype("M8[us]")).tolist()]


def _one_line(text: str) -> str:
    """Return the text in printable ASCII, which is all that KVN holds."""
    return "".join(c if " " <= c <= "~" else "?" for c in text.strip())[:_LONGEST_NAME] or "UNKNOWN"


def write_trajectory(track: Trajectory, ephemeris: Ephemeris, path: Path) -> None:
    """The heights are of the mean orbit, and the state is in GCRF."""
    heights_km = [np.interp(ephemeris.mjd, track.mjd, km) for km in (track.altitude_km, track.perigee_km)]
    rows = np.column_stack([*heights_km, ephemeris.states_m]).round(6).tolist()
    write_csv(
        path, _COLUMNS, ([f"{time}Z", *row] for time, row in zip(iso_times(ephemeris.mjd), rows, strict=True))
    )
