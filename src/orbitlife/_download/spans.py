"""Stretches of whole days."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple


class Span(NamedTuple):
    """From the midnight that starts `start` to the one that starts `end`."""

    start: date
    end: date


def uncovered(wanted: Span, held: Iterable[Span]) -> list[Span]:
    gaps = []
    start = wanted.start
    for span in sorted(held):
        gaps.append(Span(start, min(span.start, wanted.end)))
        start = max(start, span.end)
    gaps.append(Span(start, wanted.end))
    return [gap for gap in gaps if gap.start < gap.end]
