"""A user's mistake, a service's failure, and one object's failure in a batch."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

_log = logging.getLogger(__name__)


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the line and the cause, where known.

    `key` is the field at fault, by which the reader of a file can find the line.
    """

    def __init__(
        self,
        cause: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        *,
        key: str | None = None,
    ) -> None:
        self.cause = cause
        self.key = key
        self.path = path
        self.line = line
        place = [str(path)] if path is not None else []
        if line is not None:
            place.append(f"line {line}")
        super().__init__(f"{', '.join(place)}: {cause}" if place else cause)


@contextmanager
def blaming(key: str | None) -> Iterator[None]:
    """An `InputError` inside is given this key."""
    try:
        yield
    except InputError as fault:
        fault.key = key
        raise


class DownloadError(InputError):
    """A service could not be reached, or did not answer with data. The archive is as it was."""


class QueryError(DownloadError):
    """The service is up, but failed on this query. A smaller one, or another, may well succeed."""


def describe_failure(norad_id: int | None, error: Exception) -> str:
    """Return the reason to list the object with. The machine's faults are no object's, and are raised."""
    if isinstance(error, OSError | MemoryError):
        raise error
    if isinstance(error, InputError):
        return error.cause
    reason = f"failed with {type(error).__name__}: {error}"
    _log.warning("object %s %s", norad_id, reason)
    _log.info("the failure in full", exc_info=error)
    return reason
