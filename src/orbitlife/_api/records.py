"""Element sets as other libraries hold them, turned into text that the readers take."""

import json
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from math import degrees, pi
from typing import Any

from orbitlife._elements.json_sets import plain_key
from orbitlife._errors import InputError
from orbitlife._time import to_datetime64

_TLE_STARTS = ("1 ", "2 ")
_TLE_WIDTH = 60  # at least, of a line that has lost its last fields
_LONGEST_NAME = 80
_PATH = re.compile(r"^[./~]|/$|\.\w[a-z]\w{0,2}$", re.I)  # a name may hold a slash or a dot, but not so
_EMPTY = ("None", "nan", "NaT", "<NA>")  # as Python and pandas print an empty cell


def is_tle_line(item: object) -> bool:
    return isinstance(item, str) and item.lstrip().startswith(_TLE_STARTS) and len(item) > _TLE_WIDTH


def is_name_line(item: object, following: object) -> bool:
    """Return whether an item of a list names the set that the next item begins."""
    if not isinstance(item, str) or len(item) > _LONGEST_NAME or _PATH.search(item):
        return False
    return (
        is_tle_line(following)
        and str(following).lstrip().startswith("1 ")
        and "\n" not in str(following).strip()
    )


def is_record(item: object) -> bool:
    """Return whether it is an OMM dictionary, a DataFrame of such rows or one of those, or sgp4's Satrec."""
    pandas = sys.modules.get("pandas")
    is_frame = pandas is not None and isinstance(item, pandas.DataFrame)
    is_row = pandas is not None and isinstance(item, pandas.Series) and _names_fields(item.index)
    is_omm = isinstance(item, Mapping) and not hasattr(item, "data_vars")
    return is_frame or is_row or is_omm or hasattr(item, "no_kozai")


def _names_fields(labels: Iterable[object]) -> bool:
    """A Series with other labels is a list, of paths or of lines."""
    return any(plain_key(str(label)) in ("meanmotion", "tleline1") for label in labels)


def records_json(items: Sequence[Any]) -> str:
    rows: list[Mapping[Any, Any]] = []
    for item in items:
        if hasattr(item, "no_kozai"):
            rows.append(_omm(item))
        elif not hasattr(item, "columns"):
            rows.append(dict(item))
        else:
            indexed = [name for name in item.index.names if name and name not in item.columns]
            rows += (item.reset_index(indexed) if indexed else item).to_dict("records")
    if not rows:
        raise InputError("the source is empty")
    cells = [
        {str(key).upper(): str(value) for key, value in row.items() if str(value) not in _EMPTY}
        for row in rows
    ]
    return json.dumps(cells)


def _omm(satellite: Any) -> Mapping[str, Any]:
    rev_day = 1440 / (2 * pi)  # for each radian a minute
    return {
        "NORAD_CAT_ID": satellite.satnum,
        "EPOCH": to_datetime64(satellite.jdsatepoch - 2400000.5 + satellite.jdsatepochF),
        "MEAN_MOTION": satellite.no_kozai * rev_day,
        "ECCENTRICITY": satellite.ecco,
        "INCLINATION": degrees(satellite.inclo),
        "RA_OF_ASC_NODE": degrees(satellite.nodeo),
        "ARG_OF_PERICENTER": degrees(satellite.argpo),
        "MEAN_ANOMALY": degrees(satellite.mo),
        "BSTAR": satellite.bstar,
        "MEAN_MOTION_DOT": satellite.ndot * rev_day * 1440,
    }
