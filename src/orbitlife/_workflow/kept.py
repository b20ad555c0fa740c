"""Outputs that a job updates: what it kept from its last run spares it work in the next."""

import json
import logging
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import xarray as xr

from orbitlife._errors import InputError
from orbitlife._files.netcdf import read_netcdf

_log = logging.getLogger(__name__)

_Kept = TypeVar("_Kept")


def read_kept(
    path: Path, settings: Mapping[str, Any], convert: Callable[[xr.Dataset], _Kept]
) -> _Kept | None:
    """Return the file's content, or None if it is absent, damaged, or made by other settings or code."""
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
