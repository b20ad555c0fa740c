"""The files and the code that a run starts from: which files rules can declare, and what has changed."""

import hashlib
import re
import time
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path

from orbitlife._elements.reader import element_files
from orbitlife._errors import InputError
from orbitlife._files.containers import file_state

# Snakemake reads these as wildcards and path variables, and has no way to quote them.
_SNAKEMAKE_SYNTAX = re.compile(r"[{}<>\n]")
_SOURCE_ROOT = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(r"^[ \t]*from (orbitlife[\w.]*) import (\([^)]*\)|.*)", re.M)


def files_in(paths: Iterable[str | Path]) -> list[str]:
    """Return the files named and those in the folders named. A faulty path stays, for a job to report."""
    files: list[str] = []
    for path in paths:
        try:
            files += map(str, element_files([path]))
        except (InputError, OSError):
            files.append(str(path))
    return files


def can_declare(path: str) -> bool:
    """Return whether Snakemake takes the file as an input. It fails a job whose input is dated ahead."""
    try:
        return (
            Path(path).is_file()
            and Path(path).stat().st_mtime <= time.time()
            and not _SNAKEMAKE_SYNTAX.search(path)
        )
    except OSError:
        return False


def listing(sources: Mapping[str, Sequence[str]]) -> str:
    """Return a line for each file, with its role, its size and its times."""
    return "".join(
        f"{role}\t{path}\t{file_state(Path(path))}\n" for role, paths in sources.items() for path in paths
    )


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:16]


def renew_stamp(path: Path) -> None:
    """Make the file, and remove the others of its kind, so that going back to an earlier state shows too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for earlier in path.parent.glob(f"*{path.suffix}"):
        earlier.unlink()
    path.touch()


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
