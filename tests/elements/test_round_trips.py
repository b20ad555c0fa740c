from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from samples import OMM_WRITERS
from sgp4.api import Satrec

from orbitlife._elements.sets import SET_DTYPE
from orbitlife._elements.tle_writer import format_tle

seeded = settings(
    derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck), database=None
)
OMM_KEYS = (
    *("NORAD_CAT_ID", "EPOCH", "MEAN_MOTION", "ECCENTRICITY", "INCLINATION", "RA_OF_ASC_NODE"),
    *("ARG_OF_PERICENTER", "MEAN_ANOMALY", "BSTAR", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT"),
    *("ELEMENT_SET_NO", "REV_AT_EPOCH"),
)


def decimals(low, high, places):
    return st.integers(low, high).map(lambda digits: digits / 10**places)


def histories(*fields):
    return st.lists(st.tuples(*fields), min_size=1, max_size=3, unique_by=lambda row: row[0]).map(sorted)


ANGLE = decimals(0, 3_599_999, 4)
EXPONENTIAL = st.builds("{}e{}".format, st.integers(-99_999, 99_999), st.integers(-14, -4)).map(float)
TLE_SETS = histories(
    st.integers(0, 339_999),
    st.integers(0, 36_524 * 10**8).map(lambda n: datetime(1957, 1, 1) + timedelta(microseconds=864 * n)),
    *(decimals(10**6, 17 * 10**8, 8), decimals(0, 10**7 - 1, 7), decimals(0, 1_800_000, 4), *[ANGLE] * 3),
    *(
        EXPONENTIAL,
        decimals(1 - 10**8, 10**8 - 1, 8),
        EXPONENTIAL,
        st.integers(0, 9999),
        st.integers(0, 99_999),
    ),
)
OMM_SETS = histories(
    st.integers(0, 999_999_999),
    st.datetimes(datetime(1957, 1, 1), datetime(2200, 1, 1)),
    *(st.floats(0.01, 17), st.floats(0, 0.999), st.floats(0, 180), *[st.floats(0, 360)] * 3),
    *(*[st.floats(-10, 10)] * 3, *[st.integers(0, 10**6)] * 2),
)
NAMES = st.text('AZaz019 é卫-/()&<>,;"{}[]=', max_size=20).map(lambda text: f"S{text}".strip())


@pytest.mark.parametrize("separator", [None, " ", "\t"], ids=["columns", "collapsed", "tabs"])
@seeded
@given(TLE_SETS)
def test_tle(read, separator, rows):
    names = {row[0]: f"SAT-{row[0]}" for row in rows}
    lines = format_tle(np.array(rows, SET_DTYPE), names).splitlines()
    found = read("\n".join(separator.join(line.split()) if separator else line for line in lines))
    assert (found.sets.tolist(), found.names, found.rejections) == (rows, names, ())


@seeded
@given(TLE_SETS)
def test_sgp4_reads_the_written_lines_alike(rows):
    (row,) = sets = np.array(rows[:1], SET_DTYPE)
    other = Satrec.twoline2rv(*format_tle(sets).splitlines())
    days = (row["epoch"] - np.datetime64("2000-01-01T12")) / np.timedelta64(1, "D")
    assert other.jdsatepoch - 2451545 + other.jdsatepochF == pytest.approx(days, abs=1e-9)
    assert (other.satnum, other.ecco, other.bstar, np.degrees(other.mo)) == pytest.approx(
        row[["norad_id", "eccentricity", "bstar_per_earth_radius", "mean_anomaly_deg"]].item(), 1e-12, 0
    )


@pytest.mark.parametrize("write", OMM_WRITERS)
@seeded
@given(OMM_SETS, NAMES)
def test_omm(read, write, rows, name):
    records = [
        {"OBJECT_NAME": name, **dict(zip(OMM_KEYS, row, strict=True)), "EPOCH": row[1].isoformat()}
        for row in rows
    ]
    found = read(write(records))
    assert (found.sets.tolist(), set(found.names.values()), found.rejections) == (rows, {name}, ())
