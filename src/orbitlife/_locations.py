"""Where the shipped files and the cache are."""

import logging
import os
import tempfile
from functools import cache
from pathlib import Path


def bundle_root() -> Path:
    """The folder with the Snakefile, config/ and resources/: inside a wheel, or else the checkout."""
    package = Path(__file__).resolve().parent
    bundled = package / "_bundled"
    return bundled if bundled.is_dir() else package.parents[1]


def resource(name: str) -> Path:
    return bundle_root() / "resources" / name


@cache
def cache_folder() -> Path:
    """A writable folder for what can be rebuilt: compiled code and the density table."""
    from platformdirs import user_cache_path

    folder = Path(os.environ.get("ORBITLIFE_CACHE") or user_cache_path("orbitlife"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        logging.getLogger(__name__).warning(
            "the cache %s cannot be written (%s), so every run compiles anew; "
            "set ORBITLIFE_CACHE to a folder of yours",
            *(folder, error.strerror),
        )
        # A fresh private folder: compiled code must never be loaded from where others can write.
        import atexit
        import shutil

        folder = Path(tempfile.mkdtemp(prefix="orbitlife-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
