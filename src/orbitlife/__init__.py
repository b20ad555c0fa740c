"""When will this satellite come down, and how sure is that?"""

from orbitlife._errors import InputError
from orbitlife._version import __version__

__all__ = ["InputError", "__version__"]
