"""A service's failure."""

from orbitlife._errors import InputError


class DownloadError(InputError):
    """A service could not be reached, or did not answer with data. The archive is as it was."""


class QueryError(DownloadError):
    """The service is up, but failed on this query. A smaller one, or another, may well succeed."""
