"""The files that a run starts from: which of them rules can declare, and whether any has changed."""

import hashlib
import re
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from orbitlife._elements.reader import element_files
from orbitlife._errors import InputError
from orbitlife._files.containers import file_state

# Snakemake reads these as wildcards and path variables, and has no way to quote them.
_SNAKEMAKE_SYNTAX = re.compile(r"[{}<>\n]")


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
