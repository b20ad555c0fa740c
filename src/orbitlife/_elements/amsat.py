"""AMSAT's verbose form, in which each element has a labelled line. It has no B*."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from orbitlife._elements.omm import KEYS
from orbitlife._elements.omm_syntax import BLANKS, Message
from orbitlife._files.cells import full_year
from orbitlife._files.text import split_lines

SIGN = re.compile(r"^[ \t>]*epoch time[ \t]*:[ \t]*\d", re.I | re.M)

_KEYS = {
    "satellite": "object_name",
    "catalog number": "norad_cat_id",
    "catalogue number": "norad_cat_id",
    "epoch time": "epoch",
    "element set": "element_set_no",
    "inclination": "inclination",
    "ra of node": "ra_of_asc_node",
    "eccentricity": "eccentricity",
    "arg of perigee": "arg_of_pericenter",
    "mean anomaly": "mean_anomaly",
    "mean motion": "mean_motion",
    "decay rate": "mean_motion_dot",
    "epoch rev": "rev_at_epoch",
}
_UNIT = re.compile(r"\s*(deg|rev)\S*$", re.I)
_EPOCH = re.compile(r"(\d\d)\s*(\d{1,3}\.\d+)", re.A)


def amsat_messages(pieces: Iterable[str], label: str) -> Iterator[Message]:
    first_line, fields = 0, dict[str, str]()
    for number, line in enumerate(split_lines(pieces, label), 1):
        name, colon, value = line.partition(":")
        if not colon or (key := _KEYS.get(name.strip(" \t>").lower())) is None:
            continue
        if key in fields or key == "object_name":
            yield from _message(first_line, fields)
            fields = {}
        if not fields:
            first_line = number
        fields[key] = value.strip() if key == "object_name" else _UNIT.sub("", value.strip())
    yield from _message(first_line, fields)


def _message(line: int, fields: dict[str, str]) -> Iterator[Message]:
    if fields.keys() - {"object_name"}:
        fields = fields | {"bstar": "0", "epoch": _iso_epoch(fields.get("epoch", ""))}
        yield line, list(map(fields.get, KEYS, BLANKS))


def _iso_epoch(text: str) -> str:
    """A TLE's year and day as ISO 8601. Anything else is passed on, to be read or rejected as it is."""
    if not (found := _EPOCH.fullmatch(text)) or not 1 <= float(found[2]) < 367:
        return text
    moment = datetime(full_year(int(found[1])), 1, 1) + timedelta(days=float(found[2]) - 1)
    return moment.isoformat(timespec="microseconds")
