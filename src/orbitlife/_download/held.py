"""Where the archive and its whole files are. Nothing here opens a connection or writes."""

import os
from pathlib import Path

from platformdirs import user_data_path

SPACE_WEATHER_NAME = "SW-All.csv"


def archive_folder(archive: str | Path | None = None) -> Path:
    """Return `archive`, or else ORBITLIFE_ARCHIVE, or else the default in the user's data folder."""
    named = archive or os.environ.get("ORBITLIFE_ARCHIVE")
    return Path(named or user_data_path("orbitlife") / "archive").expanduser()


def archived_space_weather(archive: str | Path | None = None) -> Path | None:
    """Return the archive's copy of the space weather, or None if none was ever downloaded."""
    path = archive_folder(archive) / SPACE_WEATHER_NAME
    return path if os.path.isfile(path) else None  # noqa: PTH113 (Path's own raises on an unreadable folder)
