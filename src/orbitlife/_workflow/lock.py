"""One run at a time in an output folder.

Snakemake's own lock outlives a killed run and must then be removed by hand. This one ends with the process.
"""

from pathlib import Path

from filelock import FileLock, Timeout

from orbitlife._errors import InputError

_held: list[object] = []


def hold_folder(folder: Path) -> None:
    lock = FileLock(folder / ".snakemake" / "orbitlife.lock", timeout=0, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError("another run is at work in this folder; wait for it, or stop it", folder) from None
    _held.append(lock)
