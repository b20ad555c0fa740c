"""Where the record of forecasts lies, given its view's path. The Snakefile imports this: keep it light."""

import hashlib
from pathlib import Path

from orbitlife._files.atomic import replacing


def record_folder(view: Path) -> Path:
    return view.with_name("forecast_record")


def part_paths(view: Path, prefix: str = "[0-9]") -> list[Path]:
    """Return the record's files, the oldest first."""
    return sorted(record_folder(view).glob(f"{prefix}*.nc"))


def view_is_current(view: Path) -> bool:
    """Return whether the view is the file that was last made from the record, and the record is as then."""
    if not view.exists():
        return not part_paths(view)
    return _mark(view).is_file() and _mark(view).read_bytes() == _state(view)


def mark_current(view: Path) -> None:
    with replacing(_mark(view)) as scratch:
        scratch.write_bytes(_state(view))


def _mark(view: Path) -> Path:
    return view.with_name(f".{view.name}.state")


def _state(view: Path) -> bytes:
    names, stat = [path.name for path in part_paths(view)], view.stat()
    return hashlib.sha256(repr((names, stat.st_size, stat.st_mtime_ns)).encode()).hexdigest().encode()
