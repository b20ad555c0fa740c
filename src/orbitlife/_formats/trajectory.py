"""A trajectory as CSV."""

from pathlib import Path

import numpy as np

from orbitlife._files.tables import write_csv
from orbitlife._formats.oem import Ephemeris, iso_times
from orbitlife._propagation.flight import Trajectory

_COLUMNS = ["time", "altitude_km", "perigee_km", "x_m", "y_m", "z_m", "vx_m_s", "vy_m_s", "vz_m_s"]


def write_trajectory(track: Trajectory, ephemeris: Ephemeris, path: Path) -> None:
    """The heights are of the mean orbit, and the state is in GCRF."""
    heights_km = [np.interp(ephemeris.mjd, track.mjd, km) for km in (track.altitude_km, track.perigee_km)]
    rows = np.column_stack([*heights_km, ephemeris.states_m]).round(6).tolist()
    write_csv(
        path, _COLUMNS, ([f"{time}Z", *row] for time, row in zip(iso_times(ephemeris.mjd), rows, strict=True))
    )
