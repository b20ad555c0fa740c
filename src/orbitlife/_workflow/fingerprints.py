"""Short digests that change when some files, or the code behind a script, change."""

import hashlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from orbitlife._elements.reader import element_files
from orbitlife._errors import InputError

_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^[ \t]*from (orbitlife[\w.]*) import (\([^)]*\)|.*)", re.M)


def files_fingerprint(paths: Iterable[str | Path]) -> str:
    """Names, sizes and times of files and of the files in folders.

    Unlike a test for newer files, this notices one that was removed, or replaced by an older one.
    """
    digest = hashlib.sha256()
    for path in paths:
        try:
            for file in element_files([path]):
                status = file.stat()
                digest.update(
                    repr((str(file), status.st_size, status.st_mtime_ns, status.st_ctime_ns)).encode()
                )
        except (InputError, OSError) as fault:
            # The job that reads the path reports the fault.
            digest.update(repr(fault).encode())
    return digest.hexdigest()[:16]


def code_digest(script: Path) -> str:
    """A digest of a script and of every orbitlife module that it imports, however indirectly or late."""
    found, unread = {script}, [script]
    while unread:
        new = _imported_files(unread.pop()) - found
        found |= new
        unread += new
    return hashlib.sha256("".join(sorted(map(_source, found))).encode()).hexdigest()[:16]


@cache
def _source(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imported_files(path: Path) -> frozenset[Path]:
    candidates = []
    for module, names in _IMPORT.findall(_source(path)):
        stem = _SOURCE_ROOT.joinpath(*module.split("."))
        candidates.append(stem.with_suffix(".py"))
        if stem.is_dir():
            candidates += [stem / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)]]
    return frozenset(candidate for candidate in candidates if candidate.is_file())
