"""CCSDS Orbit Parameter Messages: a position and a velocity, which operators have before any TLE exists."""

import math
import re
from collections.abc import Iterable, Iterator

from orbitlife._constants import SECONDS_PER_DAY
from orbitlife._elements import omm_syntax
from orbitlife._elements.sets import StateVector
from orbitlife._files.cells import Precision
from orbitlife._files.tables import Header, Row, Table
from orbitlife._time import datetime_to_mjd

_KVN = re.compile(r"^[ \t]*ccsds_opm_vers[ \t]*=", re.I | re.M)
_XML = re.compile(r"<(\w+:)?opm\b", re.I)
_XML_OMM = re.compile(r"<(\w+:)?omm\b", re.I)
_STATE = ("x", "y", "z", "x_dot", "y_dot", "z_dot")
_BODY = ("mass", "drag_area", "drag_coeff")
_REQUIRED = ("epoch", "ref_frame", *_STATE)
_KEYS = (*_REQUIRED, *_BODY, "object_name", "object_id", "center_name", "time_system", "man_epoch_ignition")

# The frames of a group differ by less than a hundredth of a degree.
_FRAMES = {
    **dict.fromkeys(("EME2000", "J2000", "GCRF", "ICRF"), "celestial"),
    **dict.fromkeys(("TEME", "TOD", "MOD"), "of_date"),
    **dict.fromkeys(("ITRF", "GRC", "TDR", "EFG", "ECEF", "WGS"), "earth_fixed"),
}
_REALISATION = re.compile(r"^(ITRF|ICRF|WGS)[-_ ]?\d+$")
# Seconds ahead of UTC since 2017. The half minute by which they were less before is nothing to a lifetime.
_AHEAD_OF_UTC_S = {"UTC": 0.0, "UT1": 0.0, "GPS": 18.0, "TAI": 37.0, "TT": 69.184, "TDB": 69.184}
_RADIUS_KM = (6_350.0, 400_000.0)  # From the poles' surface to the Moon.
_MOST_SPEED_KM_S = 11.2  # The speed of escape from that surface.


def is_opm(head: str) -> bool:
    if head.lstrip().startswith("<"):
        return bool(_XML.search(head)) and not _XML_OMM.search(head)
    return "=" in head and bool(_KVN.search(head))


def opm_rows(head: str, pieces: Iterable[str], label: str) -> Iterator[Row]:
    """A row of text for each message, in XML or KVN."""
    if head.lstrip().startswith("<"):
        messages = omm_syntax.xml_messages(pieces, label, _KEYS)
    else:
        messages = omm_syntax.kvn_messages(pieces, label, _KEYS, _REQUIRED, "ccsds_opm_vers")
    for line, cells in messages:
        yield from Table(label, Header(0, ",", _KEYS), [line], [cells])


def state_vector(row: Row) -> StateVector:
    """The state that a message gives. Raises InputError."""
    if missing := [key.upper() for key in _REQUIRED if not row.text(key)]:
        raise row.error(f"the OPM has no {', '.join(missing)}")
    if row.text("center_name").upper() not in ("", "EARTH"):
        raise row.error(f"CENTER_NAME is {row.text('center_name')[:40]!r}; only EARTH can be used")
    frame = _REALISATION.sub(r"\1", row.text("ref_frame").upper())
    clock = row.text("time_system").upper() or "UTC"
    for key, stated, known in (("ref_frame", frame, _FRAMES), ("time_system", clock, _AHEAD_OF_UTC_S)):
        if stated not in known:
            raise row.error(f"{key.upper()} is {row.text(key)[:40]!r}; expected one of {', '.join(known)}")
    moment = row.moment("epoch")
    if moment is None or moment.precision < Precision.MINUTE:
        raise row.error(f"EPOCH is {row.text('epoch')[:40]!r}; expected a date and a time")
    state = [_number(row, key) for key in _STATE]
    radius, speed = math.hypot(*state[:3]), math.hypot(*state[3:])
    if not (_RADIUS_KM[0] < radius < _RADIUS_KM[1] and speed < _MOST_SPEED_KM_S):
        raise row.error(
            f"the state is {radius:,.1f} from the Earth's centre at a speed of {speed:,.3f}; "
            "expected an Earth orbit in km and km/s"
        )
    mass_kg, area_m2, cd = (value if (value := row.number(key) or 0) > 0 else None for key in _BODY)
    return StateVector(
        name=row.text("object_name") or row.text("object_id") or None,
        mjd=datetime_to_mjd(moment.utc) - _AHEAD_OF_UTC_S[clock] / SECONDS_PER_DAY,
        frame=_FRAMES[frame],
        state_m=tuple(1e3 * value for value in state),
        mass_kg=mass_kg,
        drag_area_m2=area_m2,
        cd=cd,
        plans_burns=bool(row.text("man_epoch_ignition")),
    )


def _number(row: Row, key: str) -> float:
    if (value := row.number(key)) is None:
        raise row.error(f"{key.upper()} has no value")
    return value
