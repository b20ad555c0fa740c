"""How a download archive is recognised, so that it can be read like any other folder of sets."""

import json
from pathlib import Path

from orbitlife._errors import InputError
from orbitlife._files.text import read_text

FORMAT_VERSION = 1
MARKER_NAME = "orbitlife-archive.json"
SETS_FOLDER = "sets"


def is_archive(folder: Path) -> bool:
    """Raises InputError for an archive that this release cannot understand."""
    marker = folder / MARKER_NAME
    if not marker.is_file():
        return False
    try:
        version = json.loads(read_text(marker))["format_version"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f'is damaged; it should hold {{"format_version": {FORMAT_VERSION}}}', marker
        ) from None
    if version != FORMAT_VERSION:
        raise InputError(
            f"the archive has format version {version!r}, and this release knows {FORMAT_VERSION}; "
            "upgrade orbitlife",
            marker,
        )
    return True
