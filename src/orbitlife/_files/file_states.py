"""Telling that a file has changed, without reading it."""

from pathlib import Path


def file_state(path: Path) -> str:
    """Return a text that changes when the file does, even if an older file takes its place."""
    try:
        status = path.stat()
    except OSError as error:
        return str(error.strerror)
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
