"""Keeping within Space-Track's rules, and getting on despite its faults."""

import os
from datetime import date
from pathlib import Path

import pytest

from orbitlife import InputError
from orbitlife._download.archive import open_archive
from orbitlife._download.receipts import Kind, Receipt, Span
from orbitlife._elements.satcat import read_decays

HISTORY = "class/gp_history/"


def test_the_histories_of_thousands_are_refused_and_the_permitted_way_is_named(services, get):
    with pytest.raises(InputError, match=r"30,000 objects are too many.*fetch --catalogue.*yearly zips"):
        get(*range(1, 30_001))
    assert services.requests == []
    services.groups["starlink"] = range(1, 1002)
    for norad_id in range(1, 1002):
        services.publish(norad_id, "2024-03-09")
    with pytest.raises(InputError, match="1,001 objects are too many"):
        get(groups=["starlink"])
    assert services.asked("basicspacedata") == []


def test_the_catalogue_is_asked_for_off_the_hour_and_once_a_day(services, get, time, fresh_archive):
    services.publish(1, "2024-03-10")
    held = get(catalogue=True)
    assert 1 <= time.moment.minute <= 2
    assert held.satcat_file.read_text() == services.satcat
    time.advance(hours=5)
    get(catalogue=True)
    assert len(services.asked("class/gp/")) == 1
    time.advance(days=1)
    assert len(get(catalogue=True).set_files) == 2
    with open_archive(fresh_archive) as archive:
        assert [each.found for each in archive.of_kind(Kind.LATEST)] == [set(), {1}]


@pytest.mark.parametrize(("status", "body"), [(200, "[]"), (500, "")])
def test_a_failed_catalogue_query_uses_up_the_hour_but_not_the_day(services, get, time, status, body):
    services.publish(1, "2024-03-10")
    services.answer_once("class/gp/", status, body)
    assert not get(catalogue=True).can_go_on
    failed_at = time.moment
    assert len(get(catalogue=True).set_files) == 1
    assert 3600 <= (time.moment - failed_at).total_seconds() < 3800
    assert len(services.asked("class/gp/")) == 2


def test_without_an_account_the_catalogue_is_the_active_satellites(services, no_account, get, caplog):
    services.groups["active"] = [1]
    services.publish(1, "2024-03-10")
    assert len(get(catalogue=True).set_files) == 1
    assert "no debris or rocket bodies" in caplog.text


def test_600_objects_take_one_query_for_current_sets_and_none_for_decays(services, get):
    services.publish(1, "2024-03-10")
    held = get(*range(1, 601), since=date(2024, 3, 9), decays=True)
    assert (len(services.asked("class/gp/")), len(services.asked("class/decay"))) == (1, 0)
    assert read_decays(held.decays_file) == {70002: 60070.5}


def test_a_failing_object_is_passed_over_and_blocks_no_other(services, get):
    for norad_id in range(1, 61):
        services.publish(norad_id, "2024-01-01", "2024-01-02")
    services.unanswerable = {7}
    held = get(*range(1, 61), until=date(2024, 2, 1))
    assert (held.absent_ids, held.can_go_on) == ([7], True)
    assert "object 7 is passed over" in held.failures[0]
    assert "NORAD_CAT_ID/26," in services.asked(HISTORY)[1]


def test_a_batch_that_is_too_large_is_split(services, get):
    for norad_id in range(1, 26):
        services.publish(norad_id, "2024-01-01", "2024-01-02")
    services.most_histories = 2
    held = get(*range(1, 26), until=date(2024, 2, 1))
    assert (held.failures, len(held.elements().sets)) == ([], 50)


def test_a_service_that_fails_on_everything_is_soon_left_alone(services, get):
    services.most_histories = 0
    assert not get(*range(1, 501)).can_go_on
    assert len(services.asked(HISTORY)) == 13


def test_spans_before_august_2004_go_by_epoch(services, get, fresh_archive, time):
    services.publish(1, "1998-05-01", "2001-05-01", "2003-05-01", "2005-05-01")
    with open_archive(fresh_archive) as archive:
        # What the first release kept of such a request.
        span = Span(date(2001, 1, 1), date(2002, 1, 2))
        archive.add(Receipt(Kind.HISTORY, time.moment, frozenset([1]), span=span))

    def years(since, until):
        sets = get(1, since=date(since, 1, 1), until=date(until, 1, 1)).elements().sets
        return [epoch.year for epoch in sets["epoch"].tolist()]

    assert years(2001, 2002) == [2001]
    assert years(2001, 2006) == years(2001, 2006) == [2001, 2003, 2005]
    assert len(services.asked(HISTORY)) == 3


def test_a_second_object_within_the_hour_gets_todays_set_or_a_warning(services, get, caplog):
    for norad_id in (1, 2, 3):
        services.publish(norad_id, "2024-03-09", "2024-03-10")
    get(1)
    assert (len(get(2).elements().sets), caplog.text) == (2, "")
    services.answer_once("gp.php", 503)
    assert len(get(3).elements().sets) == 1
    assert "today's sets of 1 object(s) are missing" in caplog.text
    assert len(services.asked("class/gp/")) == 1


def test_the_login_is_kept_between_commands_in_a_private_file(services, get, time):
    for norad_id in (1, 2, 3):
        get(norad_id)
    assert len(services.asked("login")) == 1
    (kept,) = (
        path for path in Path(os.environ["ORBITLIFE_STATE"]).glob("*.json") if "chocolate" in path.read_text()
    )
    assert kept.stat().st_mode & 0o077 == 0
    time.advance(hours=2)
    get(4)
    assert len(services.asked("login")) == 2


@pytest.fixture
def behind_proxy(monkeypatch):
    """Lets a proxy serve the imitation, which as a loopback address would be asked directly."""
    monkeypatch.setattr("orbitlife._download.connection.is_loopback", lambda url: False)
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return lambda url: monkeypatch.setenv("HTTP_PROXY", url)


def test_a_proxy_is_used(services, get, behind_proxy):
    behind_proxy(services.url)
    assert get(space_weather=True).failures == []
    assert services.proxied == 1


@pytest.mark.parametrize("scheme", ["http", "ftp", "socks5"])
def test_a_proxy_that_does_not_work_is_named_without_its_password(get, behind_proxy, closed_url, scheme):
    behind_proxy(closed_url.replace("http://", f"{scheme}://me:secret@"))
    (failure,) = get(space_weather=True).failures
    assert "proxy" in failure
    assert "secret" not in failure
