"""What was asked of a service, and when. A receipt is stored in one file with its reply."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from orbitlife._download.spans import Span

# The `group` of a query for every object in orbit.
WHOLE_CATALOGUE = "whole catalogue"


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
