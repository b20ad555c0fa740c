"""Write, then rename, so that a reader never meets half a file."""

import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from orbitlife._errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def require_writable(*paths: Path | None) -> None:
    """Raise now if a result could not be written after the work. A pipe or a device is taken on trust."""
    for path in paths:
        if path is None or str(path) == "-" or (path.exists() and not (path.is_file() or path.is_dir())):
            continue
        if path.is_dir():
            raise InputError("is a folder; expected a file to write", path)
        try:
            tempfile.TemporaryFile(dir=next(folder for folder in path.parents if folder.exists())).close()
        except OSError as error:
            raise InputError(f"cannot be written ({error.strerror})", path) from None
