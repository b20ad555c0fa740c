from dataclasses import replace

import numpy as np
import pytest
from samples import as_csv, weather_rows

from orbitlife import InputError
from orbitlife._environment.weather import Outlook, SpaceWeather
from orbitlife._formats.datasets import weather_dataset, weather_in
from orbitlife._formats.space_weather import merged_weather, read_space_weather, shipped_weather
from orbitlife._time import parse_time

FIRST = 60310
GFZ = "#YYY MM DD  days  days_m  Bsr dB    Kp1 ...\n" + "".join(
    f"2024 01 {day:02} {33602 + day} {33602.5 + day} 2597 {day:2}{'  1.000' * 8}"
    f"{f' {ap:4}' * 8} {ap:5}  99 {flux:8.1f} {flux - 5:8.1f} 0\n"
    for day, ap, flux in ((1, 3, -1), (2, 4, 101.5), (3, 5, 102.5), (4, -1, -1))
)


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def test_gfzs_file_gives_its_whole_days_with_the_observed_flux(tmp_path, caplog):
    weather = read_space_weather(saved(tmp_path, "kp.txt", GFZ))
    assert (weather.first_mjd, weather.f107_sfu.tolist()) == (FIRST + 1, [101.5, 102.5])
    assert weather.ap.tolist() == [[4] * 8, [5] * 8]
    assert not caplog.text
    with pytest.raises(InputError, match="line 3: expected a date and 25 numbers"):
        read_space_weather(saved(tmp_path, "kp.txt", GFZ.replace("101.5", "")))


def test_each_day_is_from_the_first_source_that_has_it(tmp_path):
    rows = weather_rows()
    users = saved(tmp_path, "mine.csv", as_csv(rows[:3] + rows[4:]))
    archived = SpaceWeather.constant(77, 7, FIRST - 5, FIRST + 29)
    merged, shipped = merged_weather([saved(tmp_path, "kp.txt", GFZ), users], [archived]), shipped_weather()
    day = FIRST - merged.first_mjd
    assert merged.f107_sfu[day - 1 : day + 5].tolist() == [77, 150.5, 151.5, 152.5, 77, 154.5]
    np.testing.assert_array_equal(merged.f107_sfu[day + 30 :], shipped.f107_sfu[day + 30 :])
    assert merged.end_mjd == shipped.end_mjd


def test_an_outlook_is_known_only_from_its_issue(tmp_path):
    merged = merged_weather(saved(tmp_path, "mine.csv", as_csv(weather_rows())))
    assert merged.known_at(FIRST + 19).outlooks == ()
    assert merged.known_at(FIRST + 20).outlook.f107_sfu.tolist() == [170.5, 200.5]
    assert merged.outlook is shipped_weather().outlook
    stored = weather_in(weather_dataset(merged, with_outlook=True))
    assert [each.issued_mjd for each in stored.outlooks] == [merged.end_mjd, FIRST + 20]
    np.testing.assert_array_equal(stored.outlooks[1].f107_sfu, [170.5, 200.5])


def test_an_outlook_issued_after_the_record_is_cut_too():
    weather = replace(SpaceWeather.constant(90, 5, 60000, 60010), outlooks=(Outlook(issued_mjd=60100),))
    assert (weather.known_at(60099).outlooks, weather.known_at(60100).outlooks) == ((), weather.outlooks)


@pytest.mark.parametrize(
    ("day", "recorded", "replaced"),
    [("2023-02-17", 343.1, 165.2), ("2022-08-28", 251.9, 129.05), ("2024-10-03", 311.9, 311.9)],
    ids=["X2 flare", "M flare", "a great spot group, which does heat the air"],
)
def test_flares_on_record(day, recorded, replaced, caplog):
    weather, mjd = shipped_weather(), int(parse_time(day))
    index = mjd - weather.first_mjd
    assert (weather.f107_sfu[index], weather.flux_sfu[index]) == pytest.approx((recorded, replaced))
    assert replace(weather, keep_flares=True).flux_sfu[index] == recorded
    weather.warn_of_flares(mjd, mjd)
    assert (day in caplog.text) == (recorded != replaced)


def test_a_flare_on_the_last_known_day_is_replaced():
    assert shipped_weather().known_at(parse_time("2023-02-18")).flux_sfu[-1] == pytest.approx(163.2)
