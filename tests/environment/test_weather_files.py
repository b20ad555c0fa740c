import csv
import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from samples import RESAVES, TABLE_RESAVES, as_csv, weather_rows, weather_text

from orbitlife import InputError
from orbitlife._formats.space_weather import read_space_weather

LAYOUTS = {"csv": as_csv(weather_rows()), "text": weather_text()}


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        (tmp_path / "weather").write_bytes(content.encode() if isinstance(content, str) else content)
        return read_space_weather(tmp_path / "weather")

    return read_content


def assert_is_the_sample(weather):
    assert weather.first_mjd == 60310
    assert_array_equal(weather.f107_sfu, 150.5 + np.arange(20))
    assert_array_equal(weather.ap, np.arange(20)[:, None] + np.arange(8))
    outlook = weather.outlook
    assert_array_equal(
        [outlook.mjd, outlook.f107_sfu, outlook.ap], [[60330, 60360], [170.5, 200.5], [23.5, np.nan]]
    )


def changed(day, **cells):
    rows = weather_rows()
    rows[day] |= cells
    return as_csv(rows)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("resave", RESAVES)
def test_both_layouts_however_saved(read, layout, resave, caplog):
    assert_is_the_sample(read(RESAVES[resave](LAYOUTS[layout])))
    assert not caplog.text


@pytest.mark.parametrize("resave", TABLE_RESAVES)
def test_a_resaved_table(read, resave):
    assert_is_the_sample(read(TABLE_RESAVES[resave](LAYOUTS["csv"])))


def test_rows_in_any_order_and_text_with_its_columns_lost(read):
    assert_is_the_sample(read(as_csv(weather_rows()[::-1])))
    assert_is_the_sample(read(re.sub(" +", "\t", weather_text())))


def test_gaps_and_impossible_values_are_reported(read, caplog):
    rows = weather_rows()[:20]
    rows[2]["F10.7_OBS"] = -1
    weather = read(as_csv(rows[:5] + rows[7:]))
    assert np.flatnonzero(np.isnan(weather.f107_sfu)).tolist() == [2, 5, 6]
    assert len(weather.outlook.mjd) == 0
    assert "line 4: F10.7_OBS is -1" in caplog.text
    assert "3 day(s) from 2024-01-03 to 2024-01-07" in caplog.text


def test_forecasts_do_not_pass_for_observations_in_silence(read, caplog):
    read(LAYOUTS["csv"].replace("F10.7_DATA_TYPE", "NOTE"))
    assert "forecast rows count as observed" in caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("<html></html>", "HTML page"),
        ("DATE,AP1\n2024-01-01,3\n", "no column ap2"),
        (changed(3, AP2="calm"), "line 5: ap2 is 'calm'"),
        (changed(3, DATE="2024-01-32"), "line 5: .*no such day"),
        (changed(3, DATE="2024-01-02"), "line 5: 2024-01-02 is also on line 3"),
        (changed(3, **{"F10.7_DATA_TYPE": "EST"}), "line 5: F10.7_DATA_TYPE is 'EST'"),
        (as_csv(weather_rows(0)), "no observed day"),
        (LAYOUTS["csv"][:-20], "line 23: .*cut short"),
        (weather_text().replace(" 152.5", ""), "line 6: .*layout"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_is_named(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_bad_date_in_a_long_file_is_named(read):
    with pytest.raises(InputError, match=r"line 4: .*no such day"):
        read(as_csv(weather_rows(1000)).replace("2024-01-03", "2024-02-31"))


def test_the_snapshot_is_whole_and_has_the_storm_of_may_2024():
    weather = read_space_weather()
    assert weather.first_mjd == 36112
    assert np.isfinite(weather.f107_sfu).all()
    assert weather.ap[60441 - weather.first_mjd].max() == 400


def test_real_files_and_the_snapshot_agree_with_a_plain_reading(real_data):
    with (real_data / "SW-All.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["F10.7_DATA_TYPE"] in ("OBS", "INT")]
    stated = np.array(
        [[row["F10.7_OBS"], *(row[f"AP{slot}"] for slot in range(1, 9))] for row in rows], float
    )
    # The editions differ in their last months, which are provisional.
    for name, days in (("SW-All.csv", len(rows)), ("SW-All.txt.gz", 24_900), (None, 24_900)):
        weather = read_space_weather(name and real_data / name)
        assert_array_equal(np.column_stack([weather.f107_sfu, weather.ap])[:days], stated[:days])
