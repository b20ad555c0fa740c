"""Real files against a plain reading of their fields, which shares no code with the reader."""

import csv
import gzip
import io
import json
import re
from datetime import datetime, timedelta

import pytest

from orbitlife import InputError
from orbitlife._elements.reader import read_elements

# The sets in each file, counted with grep and wc, and how many of those are faulty.
COUNTS = {
    "formats/alpha5_converted.3le": (40, 0),
    "formats/alpha5_spacetrack.3le": (1, 0),
    "formats/alpha5_spacetrack_analyst.2le": (1, 0),
    "formats/amsat_bulletin_2018.txt": (174, 0),
    "formats/amsat_bulletin_2026.txt": (198, 0),
    "formats/celestrak_cubesat.3le": (87, 0),
    "formats/celestrak_glitch_8digit_ecc_2025-08-06.3le": (165, 79),
    "formats/celestrak_omm.csv": (27, 0),
    "formats/celestrak_omm.json": (87, 0),
    "formats/celestrak_omm.kvn": (1, 0),
    "formats/celestrak_omm.xml": (1, 0),
    "formats/celestrak_omm_sgp4pkg.xml": (1, 0),
    "formats/celestrak_omm_six_digit.csv": (18, 0),
    "formats/celestrak_omm_six_digit_analyst.json": (589, 0),
    "formats/old_blank_fields_comments.tle": (61, 8),
    "formats/old_plus_signs_1996.2le": (1996, 0),
    "formats/satnogs_0name.3le": (1669, 0),
    "formats/spacetrack_analyst_0name.3le": (362, 0),
    "formats/spacetrack_gp.json": (1, 0),
    "formats/spacetrack_gp.kvn": (1, 0),
    "formats/spacetrack_gp.xml": (1, 0),
    "formats/spacetrack_gp_history.csv": (13, 0),
    "formats/spacetrack_history.2le": (569, 0),
    "formats/spacetrack_legacy_tle_class.csv": (42, 0),
    "formats/spacetrack_legacy_tle_class_excel.csv": (300, 0),
    "formats/vallado_verification_odd_lines.tle": (67, 1),
    "lives/delfi-c3.tle.gz": (9820, 0),
    "lives/delfi-pq.tle.gz": (1668, 0),
    "lives/explorer-8-2000.txt.gz": (2032, 0),
    "lives/goce.csv.gz": (4607, 0),
    "lives/tiangong-1.csv.gz": (7212, 0),
    "lives/tiros-2.tle.gz": (13140, 0),
}
REFUSALS = {
    "formats/celestrak_404_saved_as.tle": "HTML page",
    "formats/mcdowell_xtle_flavour2_snippet.txt": "line 2.*where the eccentricity belongs",
}
ELEMENTS = (
    "MEAN_MOTION",
    "ECCENTRICITY",
    "INCLINATION",
    "RA_OF_ASC_NODE",
    "ARG_OF_PERICENTER",
    "MEAN_ANOMALY",
)


def sums_up(line):
    return not line[68:69].strip() or line[68] == str(
        sum(int(c) if c.isdigit() else c == "-" for c in line[:68]) % 10
    )


def from_lines(first, second):
    """Id, epoch, the six elements and B*; None for a faulty set."""
    angles = second[8:52].split()
    if not (sums_up(first) and sums_up(second)) or len(angles[2]) != 7:
        return None
    year, day = int(first[18:20]), first[20:32].replace(".", "").replace(" ", "0")
    epoch = datetime(year + (1900 if year > 56 else 2000), 1, 1) + timedelta(-1, 0, 864 * int(day))
    sign, digits, power = re.findall(r"([ +-])(\d{5})([ +-]\d)", first[43:62])[-1]
    norad_id = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ".index(first[2].replace(" ", "0")) * 10**4 + int(
        first[3:7]
    )
    inclination, node, eccentricity, perigee, anomaly = angles[:5]
    texts = (
        second[52:63],
        f".{eccentricity}",
        inclination,
        node,
        perigee,
        anomaly,
        f"{sign}.{digits}e{int(power)}",
    )
    return (norad_id, epoch, *map(float, texts))


def from_record(record):
    if "EPOCH_MICROSECONDS" in record:
        return from_lines(record["TLE_LINE1"], record["TLE_LINE2"])
    numbers = (float(record[key]) for key in (*ELEMENTS, "BSTAR"))
    return (int(record["NORAD_CAT_ID"]), datetime.fromisoformat(record["EPOCH"].strip()), *numbers)


def plain_reading(path):
    text = (gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()).decode(
        "utf-8-sig"
    )
    if ".csv" in path.suffixes:
        return [from_record(record) for record in csv.DictReader(io.StringIO(text))]
    if path.suffix == ".json":
        return [from_record(record) for record in json.loads(text)]
    if path.suffix in (".xml", ".kvn"):
        return [
            from_record(
                dict(re.findall(r"<(\w+)>([^<]*)" if path.suffix == ".xml" else r"(\w+) *=(.*)", text))
            )
        ]
    return [
        from_lines(*pair)
        for pair in re.findall(r"^(1 .{4}\d.{50,})\n+(2 .{50,})", text.replace("\r", ""), re.M)
    ]


def test_every_file_is_covered(real_data):
    names = {
        f"{folder}/{path.name}" for folder in ("formats", "lives") for path in (real_data / folder).iterdir()
    }
    assert names == {*COUNTS, *REFUSALS}


@pytest.mark.parametrize("name", COUNTS)
def test_counts_and_every_value(real_data, name):
    stated = plain_reading(real_data / name)
    sound = {row for row in stated if row}
    found = read_elements([real_data / name])
    assert (len(stated), stated.count(None)) == COUNTS[name]
    assert (len(found.sets) + found.repeats + len(found.rejections), len(found.rejections)) == COUNTS[name]
    keys = sorted({row[:2] for row in sound})
    last_of_each_minute = [
        key
        for key, later in zip(keys, [*keys[1:], None], strict=True)
        if later is None or later[0] != key[0] or later[1] - key[1] >= timedelta(minutes=1)
    ]
    assert [row[:2] for row in found.sets.tolist()] == last_of_each_minute
    assert {row[:9] for row in found.sets.tolist()} <= sound


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals_name_the_cause(real_data, name):
    with pytest.raises(InputError, match=REFUSALS[name]):
        read_elements([real_data / name])
