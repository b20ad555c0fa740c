"""A folder with a file for each object, and the manifest that lists them."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING

from orbitlife._files.atomic import replacing

if TYPE_CHECKING:
    import xarray as xr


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
