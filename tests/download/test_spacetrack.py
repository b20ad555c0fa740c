import json
import logging
import zipfile
from datetime import date

import pytest
from fake_services import IDENTITY, PASSWORD, THROTTLED
from samples import as_json, omm

from orbitlife import InputError
from orbitlife._download import connection
from orbitlife._download.fetch import fetch_histories
from orbitlife._download.settings import load_settings
from orbitlife._elements.satcat import read_decays

HISTORY = "class/gp_history/"


def spans_asked(services):
    return [(path.split("/")[6], path.split("/")[8]) for path in services.asked(HISTORY)]


def test_500_objects_take_one_login_and_are_never_asked_for_again(services, get):
    ids = range(70000, 70500)
    for norad_id in ids:
        services.publish(norad_id, "2020-01-01", "2024-03-09")
    assert len(get(*ids, decays=True).elements().sets) == 1000
    assert len(services.asked("login")) == 1
    assert len(services.requests) == 23
    assert sorted(int(key) for listed, _ in spans_asked(services) for key in listed.split(",")) == list(ids)
    services.requests.clear()
    assert len(get(*ids, decays=True).elements().sets) == 1000
    assert services.requests == []


def test_only_missing_spans_are_asked_for(services, get, time):
    services.publish(1, "2021-06-01", "2022-12-31", "2023-06-01")
    assert len(get(1, since=date(2022, 1, 1), until=date(2022, 12, 31)).elements().sets) == 1
    services.publish(2, "2021-06-01")
    get(1, 2, since=date(2021, 1, 1))
    time.advance(days=2)
    assert len(get(1, 2, since=date(2021, 1, 1)).elements().sets) == 4
    assert spans_asked(services) == [
        ("1", "2022-01-01--2023-01-01"),
        ("1", "2021-01-01--2022-01-01"),
        ("2", "2021-01-01--2024-03-10"),
        ("1", "2023-01-01--2024-03-10"),
        ("1,2", "2024-03-10--2024-03-12"),
    ]


def test_days_that_are_not_over_do_not_count_as_held(services, get, time):
    services.publish(1, "2024-03-01")
    get(1, until=date(2030, 1, 1))
    services.publish(1, "2024-03-10", "2024-03-11", "2024-03-12")
    time.advance(days=3)
    assert len(get(1, until=date(2030, 1, 1)).elements().sets) == 4


def test_todays_set_comes_from_gp_at_most_hourly(services, get, time):
    services.publish(1, "2024-03-09", "2024-03-10")
    assert len(get(1).elements().sets) == 2
    time.advance(minutes=59)
    get(1, 2)
    assert len(services.asked("class/gp/")) == 1
    time.advance(minutes=2)
    get(1)
    assert len(services.asked("class/gp/")) == 2


@pytest.mark.parametrize(("status", "body"), [(200, "[]"), (200, ""), (204, "")])
def test_an_empty_reply_is_no_whole_history_until_it_is_given_twice(services, get, status, body):
    services.publish(1, "2024-01-01", "2024-01-02")
    for part in (HISTORY, HISTORY, "class/decay", "class/gp/"):
        services.answer_once(part, status, body)
    held = get(1, decays=True)
    assert (held.failures, held.absent_ids, read_decays(held.decays_file)) == ([], [1], {})
    assert get(1).absent_ids == get(1).absent_ids == [1]
    assert len(services.asked(HISTORY)) == 2
    assert len(get(1, again=True).elements().sets) == 2
    get(1, again=True)
    assert len(services.asked(HISTORY)) == 3


@pytest.mark.parametrize(
    ("status", "body", "headers", "words"),
    [
        (500, THROTTLED, {}, "rate limit"),
        (200, json.dumps([{"error": THROTTLED}]), {}, "rate limit"),
        (429, "", {}, "rate limit"),
        (200, '[{"error": "bad predicate"}]', {}, "bad predicate"),
        (200, '{"error": "suspended"}', {}, "suspended"),
        (200, json.dumps([omm(1)] * 50 + [{"error": "timed out"}]), {}, "timed out"),
        (200, "<html><title>Maintenance</title></html>", {}, "Maintenance"),
        (200, as_json([omm(1), omm(1)])[:-30], {}, "cut short"),
        (200, as_json([omm(1)]), {"Content-Length": 9999}, "no complete reply"),
        (200, '[{"EPOCH": "2024-01-01"}]', {}, "not stored"),
        (302, "", {"Location": "/elsewhere"}, "HTTP 302"),
        (503, "", {}, "HTTP 503"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_is_never_stored_or_retried(
    services, get, time, fresh_archive, status, body, headers, words
):
    services.publish(1, "2024-01-01", "2024-01-02")
    services.answer_once(HISTORY, status, body, headers)
    (failure,) = get(1).failures
    assert words in failure
    assert len(services.asked(HISTORY)) == 1
    assert not list(fresh_archive.rglob("*gp_history*.zip"))
    time.advance(minutes=16)
    assert len(get(1).elements().sets) == 2


def test_throttling_keeps_the_next_run_away_and_loses_no_batch(services, get, time):
    services.publish(1, "2024-01-01")
    services.answer_once(HISTORY, 500, THROTTLED, skip=1)
    get(*range(1, 51))
    services.requests.clear()
    assert "left alone for 15" in get(*range(1, 51)).failures[0]
    assert services.requests == []
    time.advance(minutes=16)
    get(*range(1, 51))
    assert [listed for listed, _ in spans_asked(services)] == [",".join(map(str, range(26, 51)))]


def test_an_oversized_reply_is_refused(services, get, monkeypatch):
    monkeypatch.setattr(connection, "MAX_REPLY_BYTES", 100)
    services.publish(1, "2024-01-01")
    assert "past the limit" in get(1).failures[0]


def test_a_wrong_password_is_named_and_tried_once(services, get, monkeypatch):
    monkeypatch.setenv("SPACETRACK_PASSWORD", "wrong")
    assert "refused the login" in get(1, decays=True).failures[0]
    assert services.requests == ["/ajaxauth/login"]


def test_an_expired_cookie_is_renewed(services, get):
    services.publish(30, "2024-01-01", "2024-01-02")
    services.answer_once(HISTORY, 200, lambda: services.cookies.clear() or "[]")
    assert len(get(*range(1, 31)).elements().sets) == 2
    assert len(services.asked("login")) == 2


def test_a_cookie_that_never_works_does_not_loop(services, get):
    services.answer_once("login", 200, '""')
    assert "HTTP 401" in get(1).failures[0]
    assert len(services.requests) == 2


def test_a_faulty_set_costs_no_others(services, get):
    services.answer_once(HISTORY, 200, as_json([omm(1), omm(2, ECCENTRICITY=1.5)]))
    elements = get(1, 2).elements()
    assert elements.sets["norad_id"].tolist() == [1]
    assert [rejection.norad_id for rejection in elements.rejections] == [2]


def test_decays_keep_facts_and_are_asked_for_daily(services, get, time):
    services.decays = [
        {"NORAD_CAT_ID": "1", "MSG_TYPE": "Historical", "DECAY_EPOCH": "2024-01-01 6:00:00"},
        {"NORAD_CAT_ID": "1", "MSG_TYPE": "Prediction", "DECAY_EPOCH": "2024-01-03 12:00:00"},
        {"NORAD_CAT_ID": "2", "MSG_TYPE": "Prediction", "DECAY_EPOCH": "2024-05-01 0:00:00"},
        {"NORAD_CAT_ID": "3", "MSG_TYPE": "Historical", "DECAY_EPOCH": "2024-01-02 0:00:00"},
    ]
    assert read_decays(get(1, 2, 3, decays=True).decays_file) == {1: 60310.25, 3: 60311.5}
    time.advance(hours=23)
    get(1, 2, 3, decays=True)
    time.advance(hours=2)
    assert len(read_decays(get(1, 2, 3, decays=True).decays_file)) == 2
    assert [path.split("/")[6] for path in services.asked("class/decay")] == ["1,2,3", "2"]


def test_credentials_reach_no_message_log_or_file(services, get, caplog, fresh_archive):
    caplog.set_level(logging.DEBUG)
    services.publish(1, "2024-01-01")
    services.answer_once("class/decay", 500, f"no account {IDENTITY} with password {PASSWORD}")
    held = get(1, decays=True)
    assert "no account *** with password ***" in held.failures[0]
    seen = [caplog.text, repr(held), repr(load_settings())]
    for path in fresh_archive.parent.rglob("*.*"):
        if path.suffix == ".zip":
            with zipfile.ZipFile(path) as stored:
                seen += [stored.read(name).decode() for name in stored.namelist()]
        else:
            seen.append(path.read_text())
    assert not any(secret in text for text in seen for secret in (IDENTITY, PASSWORD))


def test_the_password_is_not_sent_in_the_clear(services, get, monkeypatch):
    monkeypatch.setattr("orbitlife._download.spacetrack.is_loopback", lambda url: False)
    with pytest.raises(InputError, match="unencrypted"):
        get(1)
    assert services.requests == []


@pytest.mark.parametrize(
    "url", ["localhost", "ftp://localhost", "http://me:secret@localhost", "http://localhost:x"]
)
def test_a_bad_address_is_named(url):
    with pytest.raises(InputError, match="address of Space-Track") as caught:
        load_settings(spacetrack_url=url)
    assert "secret" not in str(caught.value)


def test_half_an_account_is_named(monkeypatch):
    monkeypatch.setenv("SPACETRACK_IDENTITY", IDENTITY)
    with pytest.raises(InputError, match="SPACETRACK_PASSWORD is not set"):
        load_settings()


def test_histories_hold_only_the_objects_asked_for_and_name_the_absent(services, get):
    services.publish(1, "2024-01-01")
    services.publish(2, "2024-01-01")
    get(1, 2)
    elements = fetch_histories([2, 3])
    assert (elements.sets["norad_id"].tolist(), list(elements.names)) == ([2], [2])
    assert [rejection.norad_id for rejection in elements.rejections] == [3]
    with pytest.raises(InputError, match="object 3: Space-Track has no sets"):
        fetch_histories([3])


def test_histories_come_from_the_archive_when_the_service_is_down(services, get, time, closed_url, caplog):
    services.publish(1, "2024-01-01")
    get(1)
    time.advance(days=1)
    offline = load_settings(spacetrack_url=closed_url)
    assert len(fetch_histories([1], offline).sets) == 1
    assert "using what the archive holds" in caplog.text
    with pytest.raises(InputError, match="no complete reply from Space-Track"):
        fetch_histories([2], offline)
