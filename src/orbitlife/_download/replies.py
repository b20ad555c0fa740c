"""Checking that a reply is data from its first byte to its last, before it is stored."""

import contextlib
import os
import re

from orbitlife._download.connection import Connection, Reply
from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._elements.json_sets import json_messages
from orbitlife._elements.omm import KEYS
from orbitlife._errors import InputError
from orbitlife._files.text import decode, joined

_ID_POSITION = KEYS.index("norad_cat_id")
_LABEL = "the reply"
# A query that fails halfway ends its list with an error, and its status is 200 all the same.
_TAIL_BYTES = 4096
_ERROR = re.compile(r'\{\s*"error"\s*:\s*"([^"]{0,200})', re.I)


def objects_in(reply: Reply, connection: Connection) -> frozenset[int]:
    """The objects in a JSON list of OMM. A faulty set is let through, so that it costs no others."""
    ids = set()
    reply.body.seek(max(reply.body.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
    if broken_off := _ERROR.search(reply.body.read().decode("utf-8", "replace")):
        raise connection.unusable(f"it ends in an error: {broken_off[1]}")
    try:
        stated = {cells[_ID_POSITION] for _, cells in json_messages(decode(reply.blocks(), _LABEL), _LABEL)}
    except InputError as error:
        raise connection.unusable(error.cause) from None
    for text in stated:
        with contextlib.suppress(ValueError):
            ids.add(parse_norad_id(text))
    if stated and not ids:
        raise connection.unusable("its records have no catalogue numbers")
    return frozenset(ids)


def text_of(reply: Reply) -> str:
    return joined(decode(reply.blocks(), _LABEL), _LABEL)
