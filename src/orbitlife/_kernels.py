"""Compiling hot loops with numba, into a cache that outlives the process."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event

from orbitlife._locations import cache_folder
from orbitlife._progress import announce

_Function = TypeVar("_Function", bound=Callable[..., Any])

# numba's type stubs lack the options used here.
_numba: Any = numba

# Everything but the assumption that no NaN or infinity occurs.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_KERNELS: set[object] = set()


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It may call `inner` ones of its subpackage and `_propagation`.

    Kernels allocate nothing, so they do without reference counting, which would cost more than the physics.
    """
    users_folder = _numba.config.CACHE_DIR
    _numba.config.CACHE_DIR = str(cache_folder() / f"kernels-{_digest(function.__module__.split('.')[1])}")
    try:
        compiled = _numba.njit(function, cache=True, fastmath=_FAST_MATH, error_model="numpy", _nrt=False)
    finally:
        _numba.config.CACHE_DIR = users_folder
    _KERNELS.add(compiled)
    return compiled


def inner(function: _Function) -> _Function:
    """Compile a function that only kernels call. From Python it stays the plain function, fit for arrays."""
    options = {"fastmath": _FAST_MATH, "error_model": "numpy", "_nrt": False, "forceinline": True}
    return numba.extending.register_jitable(**options)(function)


class _Announcer(event.Listener):
    def on_start(self, compiling: Any) -> None:
        if (dispatcher := compiling.data["dispatcher"]) in _KERNELS:
            announce(f"compiling {dispatcher.__name__.lstrip('_')} for this machine, on first use only")

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


@cache
def _digest(subpackage: str) -> str:
    # numba notices a change only in a kernel's own file, not in what the kernel calls or the constants.
    package = Path(__file__).parent
    paths = {path for name in (subpackage, "_propagation") for path in (package / name).rglob("*.py")}
    sources = [path.read_bytes() for path in sorted(paths)]
    compiled = [source for source in sources if b"@kernel" in source or b"@inner" in source]
    shared = [(package / name).read_bytes() for name in ("_constants.py", "_kernels.py")]
    return hashlib.sha256(b"".join(compiled + shared)).hexdigest()[:16]
