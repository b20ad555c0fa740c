"""A service's failure."""

from orbitlife._errors import InputError


class DownloadError(InputError):
    """A service could not be reached, or did not answer with data. The archive is as it was."""
