import os

import pytest
from samples import as_csv, weather_rows

from orbitlife import InputError
from orbitlife._download.fetch import fetch_histories
from orbitlife._elements.satcat import read_decays
from orbitlife._formats.space_weather import read_space_weather

NOT_UPDATED = "GP data has not updated since your last successful\ndownload."


def test_without_an_account_daily_runs_grow_a_history(services, no_account, time, caplog):
    services.publish(270001, "2024-03-08", "2024-03-09")
    assert len(fetch_histories([270001]).sets) == 1
    assert "set SPACETRACK_IDENTITY and SPACETRACK_PASSWORD" in caplog.text
    services.publish(270001, "2024-03-10")
    time.advance(minutes=119)
    assert len(fetch_histories([270001]).sets) == 1
    time.advance(minutes=2)
    assert len(fetch_histories([270001]).sets) == 2
    assert services.requests == ["/NORAD/elements/gp.php?CATNR=270001&FORMAT=JSON"] * 2


@pytest.mark.parametrize(("days", "recent"), [(1, True), (8, False)])
def test_after_a_refusal_a_recent_copy_serves(services, no_account, get, time, days, recent):
    services.publish(1, "2024-03-09")
    services.groups = {"cubesat": [1], "stations": [1]}
    get(groups=["CubeSat", "stations"])
    time.advance(days=days)
    services.answer_once("gp.php", 403, NOT_UPDATED)
    held = get(groups=["cubesat", "stations"])
    assert (held.can_go_on, len(held.elements().sets)) == (recent, 1)
    assert len(services.requests) == 3


def test_an_unknown_object_does_not_stop_the_others(services, no_account, get):
    services.publish(2, "2024-03-09")
    held = get(1, 2)
    assert (held.failures, held.absent_ids, len(held.elements().sets)) == ([], [1], 1)


def test_an_invalid_query_is_named_and_not_stored(services, get, fresh_archive):
    assert "Invalid query" in get(groups=["nonesuch"]).failures[0]
    assert not list(fresh_archive.rglob("*.zip"))


def test_a_group_name_cannot_change_the_query(services, get):
    with pytest.raises(InputError, match="expected a CelesTrak group"):
        get(groups=["cubesat&FORMAT=TLE"])
    assert services.requests == []


@pytest.mark.parametrize("status", [301, 403, 404, 500])
def test_an_http_error_ends_all_asking(services, no_account, get, status):
    services.answer_once("gp.php", status, "<html>No</html>")
    assert f"HTTP {status}" in get(1, 2, 3).failures[0]
    assert "left alone" in get(1, 2, 3).failures[0]
    assert len(services.requests) == 1


def test_many_objects_come_from_one_group_query(services, no_account, get):
    services.groups["active"] = range(1, 600)
    for norad_id in range(1, 601):
        services.publish(norad_id, "2024-03-09")
    assert len(get(*range(101, 601)).elements().sets) == 500
    assert [path.split("?")[1] for path in services.requests] == [
        "GROUP=active&FORMAT=JSON",
        "CATNR=600&FORMAT=JSON",
    ]


def test_the_first_refusal_stops_a_run_and_no_object_starves(services, no_account, get, time):
    services.publish(2, "2024-03-09")
    services.answer_once("CATNR", 404, "No GP data found")
    assert get(1, 2, 3).absent_ids == [1, 2, 3]
    assert len(services.requests) == 1
    time.advance(days=1)
    assert get(1, 2, 3).absent_ids == [1, 3]
    assert "CATNR=2&" in services.asked("CATNR")[1]


def test_with_an_account_a_group_gets_histories(services, get):
    services.groups["cubesat"] = [7]
    services.publish(7, "2024-01-01", "2024-03-09")
    assert len(get(groups=["cubesat"]).elements().sets) == 2


def test_decays_come_from_the_catalogue_without_an_account(services, no_account, get):
    assert read_decays(get(decays=True).decays_file) == {70002: 60070.5}


def aged(path, time, hours):
    os.utime(path, (time.moment.timestamp() - hours * 3600,) * 2)


def test_space_weather_is_renewed_after_two_hours(services, get, time):
    path = get(space_weather=True).space_weather_file
    services.weather = as_csv(weather_rows(25))
    aged(path, time, 1.9)
    assert read_space_weather(get(space_weather=True).space_weather_file).end_mjd == 60330
    aged(path, time, 2.1)
    assert read_space_weather(get(space_weather=True).space_weather_file).end_mjd == 60335


@pytest.mark.parametrize(
    ("body", "words"),
    [("<html></html>", "HTML page"), ("", "empty"), (as_csv(weather_rows(5)), "ends earlier")],
    ids=["page", "empty", "short"],
)
def test_bad_space_weather_leaves_the_old_copy(services, get, time, body, words):
    path = get(space_weather=True).space_weather_file
    aged(path, time, 3)
    services.answer_once("SW-All", 200, body)
    assert words in get(space_weather=True).failures[0]
    assert path.read_text() == services.weather
