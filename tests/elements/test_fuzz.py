"""Damaged files may be refused, but only with our own error. ORBITLIFE_FUZZ_CASES asks for a longer run."""

import gzip
import os

import pytest
from samples import OMM_WRITERS, as_csv, as_json, mutations, omm, tle, weather_rows, weather_text, zipped

from orbitlife import InputError
from orbitlife._elements.identifiers import read_ids
from orbitlife._elements.reader import read_elements
from orbitlife._elements.satcat import read_decays
from orbitlife._formats.space_weather import read_space_weather

CASES = int(os.environ.get("ORBITLIFE_FUZZ_CASES", 150))
LINES = "\n".join(["0 TESTSAT", *tle(), *tle("A0002"), ""])
RECORDS = [omm(1), omm(2, "2024-03-02 06:00:00")]
DECAYS = [{"NORAD_CAT_ID": key, "DECAY_DATE": f"2024-01-2{key} 6:00:00+01:00"} for key in (1, 2)]


def read_sets(path):
    return read_elements([path])


TARGETS = {
    "tle": (read_sets, LINES),
    "pasted-tle": (read_sets, LINES.replace("  ", " ")),
    **{write.__name__: (read_sets, write(RECORDS)) for write in OMM_WRITERS},
    "csv-with-lines": (
        read_sets,
        as_csv([RECORDS[1] | dict(zip(["TLE_LINE1", "TLE_LINE2"], tle(), strict=True))]),
    ),
    "utf16": (read_sets, as_csv(RECORDS, ";").encode("utf-16")),
    "gzip": (read_sets, gzip.compress(LINES.encode(), mtime=0)),
    "zip": (read_sets, zipped({"a": LINES, "b": zipped({"c": LINES})})),
    "weather-csv": (read_space_weather, as_csv(weather_rows(3))),
    "weather-text": (read_space_weather, weather_text(3)),
    "decays-csv": (read_decays, as_csv(DECAYS)),
    "decays-json": (read_decays, as_json(DECAYS)),
    "ids": (read_ids, as_csv(DECAYS)),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("target", TARGETS)
def test_damage_raises_only_input_errors(tmp_path, target):
    parse, content = TARGETS[target]
    path = tmp_path / "data"
    refused = 0
    for damaged in mutations(content.encode() if isinstance(content, str) else content, CASES, target):
        path.write_bytes(damaged)
        try:
            parse(path)
        except InputError as error:
            refused += 1
            assert str(path) in str(error)
    assert refused
