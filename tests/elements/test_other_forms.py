"""Sets as web services, trackers, bulletins, workbooks and archives hold them."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import tarfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from samples import as_csv, as_json, as_kvn, as_xml, omm, summed, tle, zipped

from orbitlife._elements import json_sets

ONE, TWO = tle()
OTHER = tle("70002")
TEXT = f"TESTSAT 1\n{ONE}\n{TWO}\n"
CAMEL = {key.title().replace("_", "").replace("Bstar", "bStar"): value for key, value in omm().items()}
METADATA = ("OBJECT_NAME", "OBJECT_ID", "NORAD_CAT_ID")
AMSAT = """Satellite: TESTSAT 1
Catalog number: 70001
Epoch time:      24061.25000000
Element set:     999
Inclination:       97.4321 deg
RA of node:       123.4567 deg
Eccentricity:    0.0012345
Arg of perigee:    45.6789 deg
Mean anomaly:     314.5678 deg
Mean motion:   15.23456789 rev/day
Decay rate:     1.2345e-04 rev/day^2
Epoch rev:           12345
Checksum:              300
"""


def tarred(files, mode="w"):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=mode) as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.create_sheet("Empty")
    book.save(stream)
    return stream.getvalue()


JSON = {
    "numbered lines": [
        {"tle0": "0 TESTSAT 1", "tle1": ONE, "tle2": TWO, "sat_id": "AB-12", "updated": "2024"}
    ],
    "wrapped list": {"totalItems": 1, "member": [{"name": "TESTSAT 1", "line2": TWO, "line1": ONE}]},
    "one text": {"info": {"satid": 70001, "satname": "TESTSAT 1"}, "tle": f"{ONE}\r\n{TWO}"},
    "three lines in one text": {"result": TEXT},
    "run together": {"name": "TESTSAT 1", "tle": f"{ONE} {TWO}"},
    "list of lines": ["TESTSAT 1", ONE, TWO],
    "lists of lines": {"a": {"b": [["TESTSAT 1", ONE, TWO]]}},
    "list of texts": [TEXT],
    "keyed by number": {"70001": {"header": "TESTSAT 1", "tle": [ONE, TWO]}},
    "rounded copies": [
        {"name": "TESTSAT 1", "satNo": 1, "meanMotion": 15.2, "epoch": 24, "l1": ONE, "l2": TWO}
    ],
    "wrapped OMM": {"request_metadata": {"Total": 1}, "data": [omm()]},
    "camel case": [CAMEL],
    "sections": {
        "header": {"CREATION_DATE": "2025-01-01T00:00:00"},
        "segment": {
            "metadata": {key: omm()[key] for key in METADATA},
            "data": {
                "meanElements": {
                    key: value for key, value in omm().items() if key not in (*METADATA, "BSTAR")
                },
                "tleParameters": {"BSTAR": {"value": omm()["BSTAR"], "units": "1/ER"}},
            },
        },
    },
}
FORMS = {name: json.dumps(value, indent=1) for name, value in JSON.items()} | {
    "Gpredict": f"[Satellite]\nVERSION=1.1\nNAME=TEST\nNICKNAME=TESTSAT 1\nTLE1={ONE}\nTLE2={TWO}\n",
    "a script": f'TESTSAT 1\nline1 = "{ONE}"\nline2 = "{TWO}"\n',
    "one line": f"TESTSAT 1 {ONE} {TWO}",
    "no space": f"TESTSAT 1\n{ONE}{TWO}",
    "collapsed": " ".join(TEXT.split()),
    "escaped": TEXT.replace("\n", "\\n"),
    "columns": f"name,first,second\nTESTSAT 1,{ONE},{TWO}\n",
    "bzip2": bz2.compress(TEXT.encode(), 1),
    "xz": lzma.compress(TEXT.encode()),
    "tar": tarred({"sets/a": TEXT.encode(), "sets/._a": b"\0\0\0"}),
    "tar.xz of packed files": tarred(
        {"a.gz": gzip.compress(TEXT.encode()), "b": zipped({"c": TEXT})}, "w:xz"
    ),
    "workbook": workbook(["Title"], [], list(omm()), list(omm(epoch=datetime(2024, 3, 1, 6)).values())),
    "workbook of lines": workbook(["TESTSAT 1"], [ONE], [TWO]),
    "zipped workbook": zipped({"a.xlsx": workbook(["TESTSAT 1", ONE, TWO])}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_set(read, form):
    found = read(FORMS[form])
    assert (found.rejections, found.names) == ((), {70001: "TESTSAT 1"})
    assert found.sets.tolist() == read(TEXT).sets.tolist()


def test_amsats_verbose_form_lacks_only_the_drag_terms(read):
    found, expected = (
        read(f"A bulletin: read on\n\n{AMSAT}\n{AMSAT.replace('70001', '70002')}"),
        read(TEXT).sets,
    )
    expected["bstar_per_earth_radius"] = expected["mean_motion_ddot_rev_day3"] = 0
    assert found.sets[:1].tolist() == expected.tolist()
    assert found.names == {70001: "TESTSAT 1", 70002: "TESTSAT 1"}


@pytest.mark.parametrize("gap", ["", " ", ", "])
def test_many_sets_on_one_line(read, gap):
    assert read(gap.join([ONE, TWO, *OTHER])).sets["norad_id"].tolist() == [70001, 70002]


def test_a_nested_fault_has_its_line_and_costs_no_other_set(read):
    records = [{"line1": ONE, "line2": TWO[:-1] + "0"}, {"line1": OTHER[0], "line2": OTHER[1]}]
    records += [{"norad_id": 7, "line1": None}, {"line1": tle("70003")[0]}]
    found = read(json.dumps({"name": "A group", "data": records}, indent=1))
    assert (found.sets["norad_id"].tolist(), found.names) == ([70002], {})
    assert found.named_ids() == [7, 70001, 70002, 70003]
    assert (found.rejections[0].line, found.rejections[0].cause[:14]) == (5, "wrong checksum")


def test_a_wrapper_may_span_many_pieces():
    text = json.dumps({"data": [omm(key) for key in range(1, 200)]})
    pieces = (text[start : start + 999] for start in range(0, len(text), 999))
    assert len(list(json_sets.json_messages(pieces, "data"))) == 199


@pytest.mark.parametrize("kind", range(7))
@pytest.mark.parametrize("form", [as_csv, as_json, as_kvn, as_xml, None])
def test_only_sgp4s_ephemeris_types_are_read(read, form, kind):
    lines = f"{summed(f'{ONE[:62]}{kind}{ONE[63:68]}')}\n{TWO}"
    found = read(form([omm(EPHEMERIS_TYPE=kind)]) if form else lines)
    assert len(found.sets) == (kind in (0, 2, 3))
    assert len(found.sets) or "only SGP4 sets" in found.rejections[0].cause


def nested(levels):
    return json.dumps([omm(extra="?")]).replace('"?"', "[" * (levels - 2) + "]" * (levels - 2))


def test_nesting_up_to_the_limit_is_read(read):
    assert len(read(nested(32)).sets) == len(read("[" * 30 + as_json([omm()]) + "]" * 30).sets) == 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (nested(33), "limit of 32 levels"),
        ("[" * 31 + as_json([omm()]) + "]" * 31, "limit of 32 levels"),
        (TEXT + "x" * (2**20 + 1) + "\n", "line longer than the limit"),
        ("1 x\n" * 2**22, "4 MiB without a set"),
        ("1 70001\n" * 21_000, "20,000 faults in a row"),
        ('["a",' + "1," * 60_000 + "1]", "50,000 values without a set"),
        ('{"a":[' + "1," * 2**22 + "1]}", "megabytes without an element set"),
        (tarred({}) + b"", "not a text file"),
        (tarred({"a": TEXT.encode() * 9})[:900], "damaged or cut short"),
        (lzma.compress(TEXT.encode())[:-20], "damaged or cut short"),
        (zipped({"xl/workbook.xml": "?"}), "damaged workbook"),
        (zipped({"xl/workbook.xml": "<!DOCTYPE a []>"}), "DOCTYPE"),
        (workbook(), "nothing in it"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_refusal_names_the_cause(read, content, words):
    assert any(words in rejection.cause for rejection in read(content).rejections)


def test_a_dash_is_standard_input():
    command = [sys.executable, "-m", "orbitlife", "elements", "-", "--format", "json"]
    result = subprocess.run(
        command, input=tarred({"a": TEXT.encode()}, "w:gz"), capture_output=True, check=True
    )
    assert [row["norad_id"] for row in json.loads(result.stdout)] == [70001]


def test_another_orbit_at_the_same_epoch_is_no_reissue(read):
    records = [omm(), omm(), omm(MEAN_MOTION=15.2346), omm(INCLINATION=51.6), omm(INCLINATION=51.6)]
    for order in (records, records[::-1]):
        found = read(as_json(order))
        assert np.sort(found.with_rivals()["inclination_deg"]).tolist() == [51.6, 97.4321]
        assert (len(found.sets), found.repeats) == (1, 3)
