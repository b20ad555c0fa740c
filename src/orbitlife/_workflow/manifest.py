"""Manifests of side files.

A job that splits its input declares only a manifest as its output. The parts are side files, rewritten
only when their content changes, so the work that rests on the unchanged ones stays up to date.
"""

import json
import logging
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from orbitlife._files.atomic import replacing

if TYPE_CHECKING:
    import xarray as xr

_log = logging.getLogger(__name__)


def write_parts(manifest: Path, parts: Iterable[tuple[str, "xr.Dataset"]], simulated: bool) -> None:
    """Side files, by their paths from the manifest's folder, and then the manifest."""
    from orbitlife._files.netcdf import write_netcdf  # Late: the Snakefile imports this module.

    written = []
    for name, dataset in parts:
        written.append(manifest.parent / name)
        write_netcdf(dataset, written[-1], {"simulated": simulated}, if_changed=True)
    write_manifest(manifest, written)


def write_manifest(path: Path, side_files: Iterable[Path]) -> None:
    """The side files lie in or below the manifest's folder."""
    sizes = {file.relative_to(path.parent).as_posix(): file.stat().st_size for file in side_files}
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(sizes, indent=1), encoding="utf-8")


def listed_files(path: Path) -> list[Path]:
    return [path.parent / name for name in _sizes(path)]


def void_if_damaged(path: Path) -> None:
    """Remove a manifest whose side files are not as it left them, so that its job runs again."""
    if not path.is_file():
        return
    try:
        files = {path.parent / name: size for name, size in _sizes(path).items()}
        damaged = [file for file, size in files.items() if not file.is_file() or file.stat().st_size != size]
    except ValueError:
        damaged = [path]
    if damaged:
        others = f" (and {len(damaged) - 1} more)" if len(damaged) > 1 else ""
        _log.warning("warning: %s%s is missing or truncated; this run rebuilds it", damaged[0], others)
        path.unlink()


def _sizes(path: Path) -> dict[str, int]:
    return json.loads(path.read_text(encoding="utf-8"))
