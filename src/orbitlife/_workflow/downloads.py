"""Handing downloads to the workflow without putting the archive among its outputs."""

import logging
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from orbitlife._config.download import Download
from orbitlife._download.fetch import Request, fetch
from orbitlife._download.settings import load_settings
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing

_log = logging.getLogger(__name__)


def download_inputs(
    wanted: Download, norad_ids: Sequence[int], outputs: Mapping[str, Path], results: Path = Path("results")
) -> None:
    """`outputs` has a path for each of `elements`, `decays` and `space_weather` that is wanted."""
    if not outputs:
        raise InputError("nothing to download: set `download.elements`, `.decays` or `.space_weather`")
    settings = load_settings(wanted.archive)
    if settings.archive.resolve().is_relative_to(results.resolve()):
        raise InputError("the archive must lie outside results/, which a rerun may clear", settings.archive)
    ids = norad_ids if wanted.elements else ()
    held = fetch(
        Request(ids, wanted.groups, wanted.since, wanted.until, wanted.decays, wanted.space_weather), settings
    )
    # Going on after a failure would give results from part of the data, and no second try that day.
    if held.failures or (wanted.elements and not held.set_files):
        raise held.error()
    if held.absent_ids:
        _log.warning(held.absence())
    if wanted.elements:
        outputs["elements"].mkdir(parents=True, exist_ok=True)
        for path in held.set_files:
            (outputs["elements"] / path.name).symlink_to(path.resolve())
    for key, source in (("decays", held.decays_file), ("space_weather", held.space_weather_file)):
        if source:
            with replacing(outputs[key]) as scratch:
                shutil.copyfile(source, scratch)
