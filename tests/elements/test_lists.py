"""Decay lists and lists of objects."""

import pytest
from samples import RESAVES, TABLE_RESAVES

from orbitlife import InputError
from orbitlife._elements.identifiers import parse_ids, read_ids
from orbitlife._elements.satcat import read_decays, read_satcat, write_decays

SATCAT = "OBJECT_NAME,NORAD_CAT_ID,DECAY_DATE\nSAT É,5,2024-01-02\nB,6,\nC,100001,2024-01-25T06:00:00\n"
DECAYS_MJD = {5: 60311.5, 100001: 60334.25}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "list.csv"


@pytest.mark.parametrize("resave", [*RESAVES, *TABLE_RESAVES])
def test_resaved_lists(path, resave):
    path.write_bytes(RESAVES[resave](SATCAT) if resave in RESAVES else TABLE_RESAVES[resave](SATCAT).encode())
    assert read_decays(path) == DECAYS_MJD
    assert set(read_ids(path)) == {5, 6, 100001}


def test_written_decays_read_back(path):
    write_decays(path, DECAYS_MJD)
    assert read_decays(path) == DECAYS_MJD


def test_a_report_with_a_time_beats_a_bare_day(path):
    path.write_text("norad,decay\n5,2024-01-02 3:00\n5,2024-01-03\n")
    assert read_decays(path) == {5: 60311.125}


def test_one_bad_decay_is_named_and_the_rest_kept(path, caplog):
    path.write_text(SATCAT + "D,7,soon\n")
    assert read_decays(path) == DECAYS_MJD
    assert "line 5: decay_date is 'soon'" in caplog.text


def test_a_bad_optional_cell_is_named_and_its_row_kept(path, caplog):
    path.write_text(
        "NORAD_CAT_ID,INTLDES,OBJECT_TYPE,DECAY_DATE,MASS_KG,MEAN_AREA_M2\n"
        "5,98067A,R/B,2024-01-02,heavy,2\n"
        "6,1998-067B,DEB,soon,100,2\n"
        "seven,,DEB,,100,2\n"
        "8,,,2024-01-03,,\n"
    )
    satcat = read_satcat(path)
    assert {key: entry.object_type for key, entry in satcat.items()} == {
        5: "rocket body",
        6: "debris",
        8: "unknown",
    }
    assert (satcat[5].decay_mjd, satcat[6].area_to_mass_m2_kg) == (60311.5, 0.02)
    assert satcat[5].launch == satcat[6].launch == "1998-067"
    assert len(caplog.messages) == 3
    assert "line 2: mass_kg is 'heavy'" in caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SATCAT + "D,7,03/04/2024\n", "line 5.*either way round"),
        ("norad_id,decay_date\n5,45293\n", "line 2.*count of days"),
        ("norad_id,launch\n5,2024-01-01\n", "no column decay_date"),
    ],
)
def test_an_unusable_decay_list_is_refused(path, text, words):
    path.write_text(text)
    with pytest.raises(InputError, match=words):
        read_decays(path)


def test_ids_without_a_header(path):
    path.write_text("# mine\n00900\n\nA0001,\n")
    assert read_ids(path) == [900, 100001]


def test_typed_ids():
    assert parse_ids(["1,234", "a0001 5"]) == [1, 234, 100001, 5]
    with pytest.raises(InputError, match="'ISS'; expected a catalogue number"):
        parse_ids(["ISS"])
