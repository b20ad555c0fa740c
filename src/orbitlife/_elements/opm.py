"""CCSDS Orbit Parameter and Ephemeris Messages (OPM, OEM): an operator's own position and velocity."""

import math
import re
from collections.abc import Iterable, Iterator

from orbitlife._constants import SECONDS_PER_DAY
from orbitlife._elements import omm_syntax
from orbitlife._elements.sets import StateVector
from orbitlife._files.cells import Precision, decimal_mark, parse_number
from orbitlife._files.tables import Header, Row, Table
from orbitlife._time import J2000_MJD, datetime_to_mjd

_KVN = re.compile(r"^[ \t]*ccsds_(opm|oem)_vers[ \t]*=", re.I | re.M)
_XML = re.compile(r"<(?:\w+:)?(opm|oem)\b", re.I)
_XML_OMM = re.compile(r"<(\w+:)?omm\b", re.I)
_STATE = ("x", "y", "z", "x_dot", "y_dot", "z_dot")
_BODY = ("mass", "drag_area", "drag_coeff")
_REQUIRED = ("epoch", "ref_frame", *_STATE)
_ABOUT = ("object_name", "object_id", "center_name", "time_system", "ref_frame_epoch")
_KEYS = (*_REQUIRED, *_BODY, *_ABOUT, "man_epoch_ignition")

_WITH_UNIT = re.compile(r"([^\[]*)\[([^\[\]]*)\]")
# The standard's unit comes first.
_UNITS = {
    **dict.fromkeys(_STATE[:3], {"km": 1.0, "m": 1e-3}),  # noqa: RUF024
    **dict.fromkeys(_STATE[3:], {"km/s": 1.0, "km/sec": 1.0, "m/s": 1e-3, "m/sec": 1e-3}),  # noqa: RUF024
    "mass": {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": 0.45359237},
    "drag_area": {"m2": 1.0, "cm2": 1e-4, "km2": 1e6, "ft2": 0.3048**2},
    "drag_coeff": dict.fromkeys(("n/a", "nd", "-", "1"), 1.0),
}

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


def message_kind(head: str) -> str | None:
    """OPM or OEM, or None for any other text."""
    if head.lstrip().startswith("<"):
        found = None if _XML_OMM.search(head) else _XML.search(head)
    else:
        found = _KVN.search(head) if "=" in head else None
    return found[1].upper() if found else None


def message_rows(head: str, pieces: Iterable[str], label: str, kind: str) -> Iterator[Row]:
    """A row of text for each OPM, or for the last state in each segment of an OEM, in XML or KVN."""
    if head.lstrip().startswith("<"):
        messages = omm_syntax.xml_messages(pieces, label, _KEYS, ("epoch", *_STATE))
    elif kind == "OEM":
        messages = omm_syntax.oem_segments(pieces, label, _KEYS, ("epoch", *_STATE))
    else:
        messages = omm_syntax.kvn_messages(pieces, label, _KEYS, _REQUIRED, "ccsds_opm_vers", with_units=True)
    for line, cells in messages:
        table = Table(label, Header(0, ",", _KEYS), [line], [cells])
        table.decimal_mark = decimal_mark(cell.partition("[")[0] for cell in cells) or "."
        yield from table


def last_states(rows: Iterable[Row]) -> list[StateVector]:
    """Each object's latest state in an OEM. Where two segments meet, as at a burn, the second counts."""
    latest: dict[tuple[str, str], StateVector] = {}
    for row in rows:
        state, key = state_vector(row, "OEM"), (row.text("object_name"), row.text("object_id"))
        if state.mjd >= latest.get(key, state).mjd:
            latest[key] = state
    return list(latest.values())


def state_vector(row: Row, kind: str = "OPM") -> StateVector:
    """The state that a message gives. Raises InputError."""
    if missing := [key.upper() for key in _REQUIRED if not row.text(key)]:
        raise row.error(f"the {kind} has no {', '.join(missing)}")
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
    mass_kg, area_m2, cd = (value if (value := _measured(row, key) or 0) > 0 else None for key in _BODY)
    return StateVector(
        kind=kind,
        name=row.text("object_name") or row.text("object_id") or None,
        object_id=row.text("object_id"),
        mjd=datetime_to_mjd(moment.utc) - _AHEAD_OF_UTC_S[clock] / SECONDS_PER_DAY,
        frame=_FRAMES[frame],
        frame_mjd=_frame_mjd(row, _FRAMES[frame], datetime_to_mjd(moment.utc)),
        state_m=tuple(1e3 * value for value in state),
        mass_kg=mass_kg,
        drag_area_m2=area_m2,
        cd=cd,
        plans_burns=bool(row.text("man_epoch_ignition")),
    )


def _frame_mjd(row: Row, frame: str, epoch_mjd: float) -> float | None:
    """The date of a frame of date, if it is stated. Any other frame may only repeat the date that it has."""
    mjd = row.mjd("ref_frame_epoch")
    if mjd is None or frame == "of_date":
        return mjd
    own_mjd, within_days = (J2000_MJD, 1.0) if frame == "celestial" else (epoch_mjd, 1 / SECONDS_PER_DAY)
    if abs(mjd - own_mjd) > within_days:
        raise row.error(
            f"REF_FRAME_EPOCH is {row.text('ref_frame_epoch')[:40]!r}, which {row.text('ref_frame')} cannot "
            "take; leave it out, or give the state in TEME, TOD or MOD of that date"
        )
    return None


def _measured(row: Row, key: str) -> float | None:
    """A number in the standard's unit, from the one in brackets after it."""
    if not (found := _WITH_UNIT.fullmatch(row.text(key))):
        return row.number(key)
    unit = re.sub(r"[ *^]", "", found[2].lower().replace("²", "2"))
    if unit and unit not in _UNITS[key]:
        raise row.error(f"{key.upper()} is in {found[2][:20]!r}; expected one of {', '.join(_UNITS[key])}")
    if not found[1].strip():
        return None
    return row.parsed(
        key, lambda _: parse_number(found[1], row.table.decimal_mark) * _UNITS[key].get(unit, 1)
    )


def _number(row: Row, key: str) -> float:
    if (value := _measured(row, key)) is None:
        raise row.error(f"{key.upper()} has no value")
    return value
