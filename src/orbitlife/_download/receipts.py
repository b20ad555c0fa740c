"""What was asked of a service and when, and which stretches of history are still to be asked for."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

# The `group` of a query for every object in orbit.
WHOLE_CATALOGUE = "whole catalogue"

FIRST_DAY = date(1957, 1, 1)
BY_EPOCH = "by epoch"
# No sets in a longer span is more likely the service's fault than the truth, until it is said twice.
_LONGEST_BELIEVABLY_EMPTY = timedelta(days=366)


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


class Kind(StrEnum):
    HISTORY = "spacetrack-gp_history"
    LATEST = "spacetrack-gp"
    DECAY = "spacetrack-decay"
    CURRENT = "celestrak-gp"


@dataclass(frozen=True)
class Receipt:
    """`asked` are the objects in the query, and `found` those that the reply has something on."""

    kind: Kind
    time: datetime
    asked: frozenset[int]
    found: frozenset[int] = frozenset()
    span: Span | None = None
    group: str | None = None

    def to_json(self) -> str:
        return json.dumps(
            {
                "kind": self.kind,
                "time": self.time.isoformat(),
                "asked": sorted(self.asked),
                "found": sorted(self.found),
                "span": [day.isoformat() for day in self.span] if self.span else None,
                "group": self.group,
            }
        )

    @classmethod
    def from_json(cls, text: bytes) -> "Receipt":
        fields = json.loads(text)
        return cls(
            Kind(fields["kind"]),
            datetime.fromisoformat(fields["time"]),
            frozenset(fields["asked"]),
            frozenset(fields["found"]),
            Span(*map(date.fromisoformat, fields["span"])) if fields["span"] else None,
            fields["group"],
        )


# Every earlier set counts as created in August 2004, so up to the end of that month days go by epoch.
_RELOAD = Span(date(2004, 8, 1), date(2004, 9, 1))


def lacking_spans(
    norad_ids: Sequence[int],
    wanted: Span,
    receipts: Iterable[Receipt],
    again: bool = False,
    followed: Mapping[int, Iterable[Span]] | None = None,
) -> dict[Span, list[int]]:
    """Return the objects that lack each span, the earliest span first. `again` believes no empty answer.

    A gap is not lacking if the object was `followed` through all of it, by asking for its current set.
    """
    held: dict[int, list[Span]] = defaultdict(list)
    doubted: Counter[tuple[int, date]] = Counter()
    for receipt in receipts:
        if (span := receipt.span) is None or (span.end <= _RELOAD.start and receipt.group != BY_EPOCH):
            continue
        doubtful = not receipt.found and span.end - span.start > _LONGEST_BELIEVABLY_EMPTY
        for norad_id in receipt.found if again else receipt.asked:
            doubted[norad_id, span.start] += doubtful
            if not doubtful or doubted[norad_id, span.start] > 1:
                held[norad_id].append(span)
    lacking = defaultdict(list)
    for norad_id in norad_ids:
        for gap in uncovered(wanted, held[norad_id]):
            if uncovered(gap, (followed or {}).get(norad_id, ())):
                for span in _of_one_kind(gap):
                    lacking[span].append(norad_id)
    return dict(sorted(lacking.items()))


def goes_by_epoch(span: Span) -> bool:
    return span.end <= _RELOAD.end


def _of_one_kind(span: Span) -> list[Span]:
    # From the first day on, creation dates give the earlier sets as well.
    if FIRST_DAY < span.start < _RELOAD.end < span.end:
        return [Span(span.start, _RELOAD.end), Span(_RELOAD.end, span.end)]
    return [span]
