"""One object's failure becomes its status, and the batch goes on."""

import logging

from orbitlife._errors import InputError

_log = logging.getLogger(__name__)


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
