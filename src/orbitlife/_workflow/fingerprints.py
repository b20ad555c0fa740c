"""A short digest that changes with the code behind a script."""

import hashlib
import re
from functools import cache
from pathlib import Path

_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^[ \t]*from (orbitlife[\w.]*) import (\([^)]*\)|.*)", re.M)


def code_digest(script: Path) -> str:
    """Return a digest of a script and of every orbitlife module that it imports, however late."""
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
