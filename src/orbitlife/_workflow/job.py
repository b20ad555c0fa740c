"""The frame around a job's script."""

import logging
import resource
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from orbitlife._errors import InputError
from orbitlife._files.text import printable

_log = logging.getLogger(__name__)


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
    _log.info("finished: %.1f s of processor time, %d MB at most", time.process_time(), _peak_memory_mb())


def source_paths(snakemake: Any, role: str) -> list[str]:
    """Return the job's files of one role, such as `elements`: see `sources` in rules/common.smk."""
    return [*snakemake.input.get(role, []), *snakemake.params.undeclared[role]]


def _peak_memory_mb() -> int:
    # Linux counts in kB and macOS in bytes.
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // (
        2**20 if sys.platform == "darwin" else 2**10
    )
