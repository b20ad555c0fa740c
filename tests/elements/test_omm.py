import json
from datetime import datetime

import pytest
from samples import OMM_WRITERS, as_csv, as_json, as_kvn, as_quoted_json, as_xml, omm, tle

from orbitlife._elements import collector
from orbitlife._files import containers

every_syntax = pytest.mark.parametrize("write", OMM_WRITERS)


def causes(found):
    return " | ".join(rejection.cause for rejection in found.rejections)


@every_syntax
def test_a_message_gives_the_same_set_as_its_lines(read, write):
    found = read(write([omm()]))
    assert found.sets.tolist() == read("\n".join(tle())).sets.tolist() != []
    assert (found.names, found.designators) == ({70001: "TESTSAT 1"}, {70001: "2021-006BC"})


@pytest.mark.parametrize(
    "epoch",
    [
        "2024-03-01 06:00:00",
        "2024-03-01T06:00:00.0Z",
        "2024-061T06:00:00",
        "2024-03-01T07:00:00.000000+01:00",
    ],
)
def test_epoch_spellings(read, epoch):
    assert read(as_json([omm(epoch=epoch)])).sets["epoch"].tolist() == [datetime(2024, 3, 1, 6)]


def test_the_old_class_keeps_its_microseconds_apart(read):
    found = read(as_csv([omm(epoch="2024-03-01 06:00:00", EPOCH_MICROSECONDS=864)]))
    assert found.sets["epoch"].tolist() == [datetime(2024, 3, 1, 6, 0, 0, 864)]


def test_an_epoch_cut_by_a_spreadsheet_needs_the_lines(read):
    first, second = tle(epoch="24061.25050000")
    cut = omm(epoch="2024/3/1 6:00")
    found = read(as_csv([cut | {"TLE_LINE1": first, "TLE_LINE2": second}]))
    assert found.sets["epoch"].tolist() == [datetime(2024, 3, 1, 6, 0, 43, 200000)]
    assert "without seconds" in causes(read(as_csv([cut])))


@every_syntax
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"MEAN_MOTION": "fast"}, "mean_motion is 'fast'"),
        ({"BSTAR": ""}, "no BSTAR"),
        ({"ECCENTRICITY": 1.2}, "eccentricity is 1.2"),
        ({"EPOCH": "2023-02-29T00:00:00.000000"}, "no such day"),
        ({"EPOCH": "03/04/2024 06:00:00"}, "either way round"),
        ({"NORAD_CAT_ID": "1.23E+05"}, "catalogue number"),
        ({"REF_FRAME": "GCRF"}, "only TEME"),
    ],
)
def test_a_bad_value_costs_no_other_set(read, write, changes, words):
    found = read(write([omm(1, REF_FRAME="TEME") | changes, omm(2, REF_FRAME="TEME")]))
    assert found.sets["norad_id"].tolist() == [2]
    assert words in causes(found)


@every_syntax
def test_a_long_file_keeps_its_sets_names_and_line_numbers(read, write, monkeypatch):
    monkeypatch.setattr(containers, "BLOCK_BYTES", 1)
    monkeypatch.setattr(collector, "_MAX_WAITING_LABELS", 100)
    records = [omm(key, OBJECT_NAME=f"SAT {{{key}}}" if key == 700 else f"SAT {key}") for key in range(2200)]
    text = write([*records, omm(9999, OBJECT_NAME="BROKEN", BSTAR="?"), omm(2200, OBJECT_NAME="SAT 2200")])
    found = read(text)
    assert found.sets["norad_id"].tolist() == list(range(2201))
    assert found.names == {key: f"SAT {key}" for key in range(2201)} | {700: "SAT {700}"}
    opens_a_line_earlier = write in (as_quoted_json, as_kvn)
    line = text.count("\n", 0, text.index("BROKEN")) + 1 - opens_a_line_earlier
    assert [(rejection.line, rejection.norad_id) for rejection in found.rejections] == [(line, 9999)]


@every_syntax
def test_a_file_cut_within_a_number_keeps_only_the_whole_sets(read, write):
    text = write([omm(1), omm(2, BSTAR=0.00098765)])
    found = read(text[: text.index("98765") + 2])
    assert found.sets["norad_id"].tolist() == [1]
    assert "cut short" in causes(found)


def test_a_bad_date_in_a_long_file_costs_no_other_set(read):
    found = read(as_csv([*map(omm, range(1000)), omm(epoch="2024-02-31T00:00:00.000000")]))
    assert (len(found.sets), [rejection.line for rejection in found.rejections]) == (1000, [1002])


def test_json_may_have_an_object_on_each_line_and_nulls(read):
    found = read("\n".join(json.dumps(omm(key, OBJECT_NAME=None, OBJECT_ID=["?"])) for key in (1, 2)))
    assert (found.sets["norad_id"].tolist(), found.names, found.rejections) == ([1, 2], {}, ())


def test_kvn_units_are_dropped_but_a_names_brackets_are_not(read):
    found = read(as_kvn([omm(INCLINATION="97.5 [deg]", OBJECT_NAME="SAT 1 [+]")]))
    assert (found.sets["inclination_deg"].tolist(), found.names) == ([97.5], {70001: "SAT 1 [+]"})


def test_xml_entities_are_not_expanded(read):
    text = as_xml([omm()]).replace("<ndm>", '<!DOCTYPE ndm [<!ENTITY a "word">]><ndm>').replace("TEST", "&a;")
    found = read(text)
    assert len(found.sets) == 0
    assert "entities are never expanded" in causes(found)


@pytest.mark.parametrize(
    "text",
    ["[" * 1000 + "{}", '{"a":' * 100_000, "<ndm>" + "<a>" * 1000],
    ids=["lists", "objects", "elements"],
)
def test_deep_nesting_is_refused(read, text):
    assert "nested deeper than the limit" in causes(read(text))


def test_a_missing_column_is_named(read):
    assert "no column BSTAR" in causes(read(as_csv([omm()]).replace("BSTAR", "OTHER")))
