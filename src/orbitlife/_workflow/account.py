"""Keeping the Space-Track account out of the jobs' environment, which a cluster copies to its nodes."""

import atexit
import contextlib
import json
import os
import shutil
import tempfile
import threading
from pathlib import Path

_ACCOUNT_VARIABLES = ("SPACETRACK_IDENTITY", "SPACETRACK_PASSWORD")
_PIPE_VARIABLE = "ORBITLIFE_ACCOUNT_PIPE"
_withheld: dict[str, str] = {}


def withhold_account() -> None:
    """Take the account out of this process's environment, and keep it in memory."""
    _withheld.update({name: os.environ.pop(name) for name in _ACCOUNT_VARIABLES if name in os.environ})


def offer_account() -> None:
    """Offer a withheld account to the download job, once, through a private pipe.

    A pipe holds nothing on disk, and works only on the machine that made it.
    """
    if _withheld and _PIPE_VARIABLE not in os.environ:
        pipe = Path(tempfile.mkdtemp(prefix="orbitlife-")) / "account"
        atexit.register(shutil.rmtree, pipe.parent, ignore_errors=True)
        os.mkfifo(pipe, 0o600)
        os.environ[_PIPE_VARIABLE] = str(pipe)
        threading.Thread(target=_offer, args=(pipe, json.dumps(_withheld)), daemon=True).start()


def receive_account() -> None:
    """Put a withheld account into the download job's own environment."""
    if pipe := os.environ.pop(_PIPE_VARIABLE, None):
        with Path(pipe).open(encoding="utf-8") as stream:
            os.environ.update(json.loads(stream.readline()))


def _offer(pipe: Path, line: str) -> None:
    # Opening waits for a reader. Without O_CREAT, a pipe that is gone cannot turn into a file.
    with contextlib.suppress(OSError), os.fdopen(os.open(pipe, os.O_WRONLY), "w") as stream:
        stream.write(line + "\n")
