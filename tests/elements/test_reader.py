import gzip
from itertools import permutations

import pytest
from samples import OMM_WRITERS, RESAVES, TABLE_RESAVES, as_csv, as_json, as_kvn, omm, tle, zipped

from orbitlife import InputError
from orbitlife._elements.reader import read_elements

RECORDS = [omm(1, OBJECT_NAME="ØRSTED 2"), omm(2, "2024-03-25T01:02:03.456789", INCLINATION=51.643)]
TEXTS = {write.__name__: write(RECORDS) for write in OMM_WRITERS}
TEXTS["tle"] = "\n".join(["ØRSTED 2", *tle("00001"), *tle("00002"), ""])


def meaning(found):
    return found.sets.tolist(), found.names, found.designators, found.rejections


@pytest.mark.parametrize("syntax", TEXTS)
@pytest.mark.parametrize("resave", RESAVES)
def test_a_resaved_file_gives_the_clean_result(read, syntax, resave):
    found = read(RESAVES[resave](TEXTS[syntax]))
    assert (len(found.sets), found.names[1]) == (2, "ØRSTED 2")
    assert meaning(found) == meaning(read(TEXTS[syntax]))


@pytest.mark.parametrize("resave", TABLE_RESAVES)
def test_a_resaved_table_gives_the_clean_result(read, resave):
    text = TABLE_RESAVES[resave](as_csv(RECORDS))
    assert text != as_csv(RECORDS)
    assert meaning(read(text)) == meaning(read(as_csv(RECORDS)))


def test_the_same_reissue_is_kept_whatever_the_order(tmp_path):
    records = [
        omm(epoch="2024-03-01T06:00:00.000000", OBJECT_NAME="OLD"),
        omm(epoch="2024-03-01T06:00:05.000000", BSTAR=0.1),
        omm(epoch="2024-03-01T06:00:05.000000", BSTAR=0.2),
        omm(epoch="2024-03-01T05:00:00.000000", BSTAR=0.3),
    ]
    for order in permutations(records):
        for index, record in enumerate(order):
            (tmp_path / str(index)).write_text(as_json([record]))
        found = read_elements([tmp_path])
        assert found.sets["bstar_per_earth_radius"].tolist() == [0.3, 0.2]
        assert (found.names, found.repeats) == ({70001: "TESTSAT 1"}, 2)


def test_a_folder_may_mix_formats_and_a_bad_file_costs_no_other(tmp_path):
    (tmp_path / "inner").mkdir()
    (tmp_path / "inner/loop").symlink_to(tmp_path)
    (tmp_path / "inner/a.tle").write_text(as_json([omm(1)]))
    (tmp_path / "b.json").write_bytes(zipped({"c.gz": gzip.compress(as_kvn([omm(2)]).encode()), "d": ""}))
    (tmp_path / ".DS_Store").write_bytes(b"\0\1")
    found = read_elements([tmp_path, tmp_path / "b.json"])
    assert (found.sets["norad_id"].tolist(), found.repeats) == ([1, 2], 0)
    assert [(fault.path, fault.cause) for fault in found.rejections] == [(f"{tmp_path}/b.json/d", "is empty")]


def test_only_some_objects(tmp_path):
    (tmp_path / "a").write_text(as_json([omm(1), omm(2), omm(3, BSTAR="?")]))
    found = read_elements([tmp_path / "a"], only=[2])
    assert (found.sets["norad_id"].tolist(), list(found.names), found.rejections) == ([2], [2], ())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "is empty"),
        (b"<!DOCTYPE html><html><title>Gone</title>", "HTML page titled 'Gone'"),
        (b"No GP data found", "it begins 'No GP data found'"),
        (b'[{"error": "slow down"}]', "error reply .*slow down"),
        (b'{"Login":"Failed"}', "error reply"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_a_lone_file_with_no_sets_is_named_for_what_it_is(tmp_path, content, words):
    (tmp_path / "sets.tle").write_bytes(content)
    with pytest.raises(InputError, match=f"sets.tle.*{words}"):
        read_elements([tmp_path / "sets.tle"])
