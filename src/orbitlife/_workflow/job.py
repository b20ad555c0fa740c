"""The frame around a job's script, the folders of parts that jobs write, and what a job kept."""

import gc
import json
import logging
import resource
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeVar

from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing
from orbitlife._files.text import printable

# At Python's default, the search for cycles takes a fifth of a short job, most of it while libraries load.
# So scripts import this module first.
gc.set_threshold(50_000)

_log = logging.getLogger(__name__)
_Kept = TypeVar("_Kept")

if TYPE_CHECKING:
    import xarray as xr


@contextmanager
def logged(log_path: str | Path) -> Iterator[None]:
    """Send all messages to the log, and warnings to the terminal too. A user's mistake ends in one line."""
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    terminal.setFormatter(logging.Formatter("warning: %(message)s"))
    terminal.addFilter(lambda record: record.levelno == logging.WARNING)
    file = logging.FileHandler(log_path, "w", "utf-8", errors="backslashreplace")
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s", handlers=[terminal, file])
    _log.info("started")
    try:
        yield
    except (InputError, OSError) as error:
        named = isinstance(error, OSError) and error.filename
        message = printable(f"{error.filename}: {error.strerror}" if named else str(error))  # type: ignore[union-attr]
        _log.error("error: %s", message)
        sys.exit(f"error: {message}")
    except Exception:
        _log.exception("failed")
        raise
    gc.freeze()  # Python would search all objects once more as it exits.
    _log.info("finished: %.1f s of processor time, %d MB at most", time.process_time(), _peak_memory_mb())


def source_paths(snakemake: Any, role: str) -> list[str]:
    """Return the job's files of one role, such as `elements`: see `sources` in rules/common.smk."""
    return [*snakemake.input.get(role, []), *snakemake.params.undeclared[role]]


def _peak_memory_mb() -> int:
    # Linux counts in kB and macOS in bytes.
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        2**20 if sys.platform == "darwin" else 2**10
    )


def write_parts(parts: Mapping[int, "xr.Dataset"], folder: Path, manifest: Path, simulated: bool) -> None:
    """Write the parts without the run's settings, so that a part's bytes change only with its content."""
    from orbitlife._files.netcdf import write_netcdf  # Late: the Snakefile imports this module.

    folder.mkdir(parents=True, exist_ok=True)
    sizes = {}
    for norad_id, dataset in parts.items():
        write_netcdf(dataset, path := folder / f"{norad_id}.nc", {"simulated": simulated})
        sizes[path.name] = path.stat().st_size
    with replacing(manifest) as scratch:
        scratch.write_text(json.dumps(sizes, indent=1), encoding="utf-8")


def read_kept(
    path: Path, settings: Mapping[str, Any], convert: Callable[["xr.Dataset"], _Kept]
) -> _Kept | None:
    """Return the file's content, or None if it is absent, damaged, or made by other settings or code."""
    from orbitlife._files.netcdf import read_netcdf

    if not path.is_file():
        return None
    try:
        dataset = read_netcdf(path)
    except InputError:
        _log.warning("%s is damaged, and is made anew", path)
        return None
    if dataset.attrs.get("settings") != json.dumps(settings, sort_keys=True):
        _log.info("%s was made by other settings or code, and is made anew", path)
        return None
    return convert(dataset)


def listed_ids(manifest: IO[str]) -> list[str]:
    return [Path(name).stem for name in json.load(manifest)]


def damaged_parts(folder: Path, manifest: Path) -> list[str]:
    """Return the names of the parts that are missing or cut short."""
    if not (folder.is_dir() and manifest.is_file()):
        return []
    try:
        sizes = json.loads(manifest.read_text(encoding="utf-8"))
    except ValueError:
        return [manifest.name]
    found = {path.name: path.stat().st_size for path in folder.iterdir()}
    return [name for name, size in sizes.items() if found.get(name) != size]
