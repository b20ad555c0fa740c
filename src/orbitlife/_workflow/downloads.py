"""Handing downloads to the workflow without putting the archive among its outputs."""

import logging
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

from orbitlife._config.settings import Download
from orbitlife._download.fetch import Request, fetch
from orbitlife._download.settings import load_settings
from orbitlife._errors import InputError
from orbitlife._files.atomic import replacing

_log = logging.getLogger(__name__)


def download_inputs(
    wanted: Download, norad_ids: Sequence[int], outputs: Mapping[str, Path], results: Path = Path("results")
) -> None:
    """Fill `outputs`, which has a path for each of `wanted.file_names()`."""
    if not outputs:
        raise InputError(
            "nothing to download: set `download.catalogue`, `.elements`, `.decays` or `.space_weather`"
        )
    settings = load_settings(wanted.archive)
    if settings.archive.resolve().is_relative_to(results.resolve()):
        raise InputError("the archive must lie outside results/, which a rerun may clear", settings.archive)
    ids = norad_ids if wanted.elements else ()
    span = wanted.since, wanted.until
    request = Request(
        ids, wanted.groups, *span, wanted.decays, wanted.space_weather, wanted.catalogue, wait=True
    )
    held = fetch(request, settings)
    # Going on after any other failure would give results from part of the data, and no second try that day.
    if not held.can_go_on or ("elements" in outputs and not held.set_files):
        raise held.error()
    for failure in held.failures:
        _log.warning("%s; using what the archive holds", failure)
    if held.absent_ids:
        _log.warning(held.absence())
    if "elements" in outputs:
        outputs["elements"].mkdir(parents=True, exist_ok=True)
        for path in held.set_files:
            (outputs["elements"] / path.name).unlink(missing_ok=True)
            (outputs["elements"] / path.name).symlink_to(path.resolve())
    copies = {
        "decays": held.decays_file,
        "space_weather": held.space_weather_file,
        "satcat": held.satcat_file,
    }
    for role in copies.keys() & outputs.keys():
        if source := copies[role]:
            with replacing(outputs[role]) as scratch:
                shutil.copyfile(source, scratch)
