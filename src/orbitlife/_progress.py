"""Telling whoever waits how far the work is. Nothing is shown unless a command asks for it."""

import sys
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")

_SECONDS_BETWEEN_BARS = 0.1
_SECONDS_BETWEEN_LINES = 30.0  # where the output is no terminal, but a log

# What to call with the share that is done, and the part of the whole that the current work stands for.
_watched: ContextVar[tuple[Callable[[float], None], float, float] | None] = ContextVar("watch", default=None)


def tracked(items: Collection[_Item]) -> Iterator[_Item]:
    """Yield the items, each as an equal part of the work that encloses them."""
    if (watched := _watched.get()) is None:
        yield from items
        return
    show, done, whole = watched
    part = whole / max(len(items), 1)
    try:
        for index, item in enumerate(items):
            _watched.set((show, done + index * part, part))
            yield item
            show(done + (index + 1) * part)
    finally:
        _watched.set(watched)


@contextmanager
def progress_shown(label: str) -> Iterator[None]:
    """Show how far the `tracked` work inside is: as a bar on a terminal, or else as a line now and then."""
    terminal, most = sys.stderr.isatty(), 0.0
    pause = _SECONDS_BETWEEN_BARS if terminal else _SECONDS_BETWEEN_LINES
    due = time.monotonic() + (0 if terminal else pause)

    def show(share: float) -> None:
        nonlocal due, most
        most = max(most, share)
        if time.monotonic() >= due or (terminal and most > 0.999):
            bar = f"{label} {'━' * int(30 * most):<30} {most:4.0%}\r"
            print(bar if terminal else f"{label}: {most:.0%}\n", end="", file=sys.stderr, flush=True)
            due = time.monotonic() + pause

    token = _watched.set((show, 0.0, 1.0))
    try:
        yield
    finally:
        _watched.reset(token)
        if terminal:
            sys.stderr.write("\033[K")


def announce(message: str) -> None:
    """Say why there is a wait."""
    print(("\033[K" if sys.stderr.isatty() else "") + message, file=sys.stderr, flush=True)
