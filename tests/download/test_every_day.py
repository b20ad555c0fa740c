"""A download that runs every day."""

from datetime import date

import pytest
from samples import as_json, omm

from orbitlife._config.settings import Download
from orbitlife._workflow.downloads import download_inputs


def satcat(ids, down=()):
    rows = [f"{key},{'2024-01-01' if key in down else ''}\n" for key in ids]
    return "NORAD_CAT_ID,DECAY_DATE\n" + "".join(rows)


def publish(services, time, ids):
    for norad_id in ids:
        services.publish(norad_id, time.moment.date())


@pytest.mark.parametrize("account", [True, False])
def test_a_short_catalogue_is_refused_until_the_last_is_a_week_old(services, get, time, request, account):
    if not account:
        request.getfixturevalue("no_account")
    services.groups["active"] = range(1, 21)
    publish(services, time, range(1, 21))
    get(catalogue=True)
    for days, stored in ((1, 1), (7, 2)):
        time.advance(days=days)
        services.answer_once("class/gp/" if account else "GROUP", 200, as_json([omm(1)]))
        held = get(catalogue=True)
        assert len(held.set_files) == stored
        assert ("1 objects, where the last had 20" in "".join(held.failures)) == (stored == 1)


def test_a_short_satcat_leaves_the_old_one_and_costs_no_sets(services, no_account, get, time):
    services.groups["active"] = [1]
    publish(services, time, [1])
    whole = services.satcat = satcat(range(1, 21))
    get(catalogue=True)
    time.advance(days=1)
    services.satcat = satcat(range(1, 11))
    held = get(catalogue=True)
    assert (held.satcat_file.read_text(), held.can_go_on, len(held.set_files)) == (whole, True, 2)
    assert "delete" in held.failures[0]


@pytest.mark.parametrize("listed", [True, False])
def test_objects_that_are_down_do_not_starve_the_others(services, no_account, get, time, listed):
    gone, flying = (range(1, 11), [11, 12]) if listed else (range(3, 13), [1, 2])
    services.satcat = satcat(range(1, 13), gone if listed else ())
    for norad_id in [*gone] * 12:
        services.answer_once(f"CATNR={norad_id}&", 404, "No GP data found")
    for _ in range(12):
        publish(services, time, flying)
        held = get(*range(1, 13))
        time.advance(days=1)
    assert (len(held.elements().sets), held.can_go_on) == (22 if listed else 24, True)
    assert bool(held.failures) != listed


@pytest.mark.parametrize("objects", [2, 501])
def test_a_list_is_updated_from_gp_and_a_gap_from_the_history(services, get, time, objects):
    ids, since = range(1, objects + 1), date(2024, 3, 1)
    services.publish(1, "2024-03-09")
    get(*ids, since=since)
    services.requests.clear()
    for _ in range(3):
        time.advance(days=1)
        publish(services, time, [1])
        held = get(*ids, since=since)
    assert (services.asked("gp_history"), len(held.elements().sets)) == ([], 4)
    services.publish(1, "2024-03-14", "2024-03-15")
    time.advance(days=3)
    assert len(get(*ids, since=since).elements().sets) == 6


def test_the_catalogue_waits_for_its_turn_and_then_keeps_off_the_half_hour(services, get, time):
    publish(services, time, [1])
    get(1)
    time.advance(minutes=10)
    assert get(catalogue=True).failures == []
    assert f"{time.moment:%H:%M}" in ("13:01", "13:02")


def test_a_workflows_list_waits_for_its_turn(services, get, time, tmp_path):
    publish(services, time, range(1, 31))
    get(1)
    download_inputs(Download(elements=True), range(1, 31), {"elements": tmp_path / "elements"})
    assert (time.moment.hour, len(services.asked("class/gp/"))) == (13, 2)


def test_an_unusable_weather_file_does_not_cost_the_days_sets(services, no_account, get, time):
    services.groups["active"], services.satcat = [1, 2], satcat([1, 2])
    publish(services, time, [1, 2])
    services.answer_once("SW-All", 200, "garbage")
    holdings = get(catalogue=True, space_weather=True)
    assert holdings.failures and len(holdings.set_files) == 1


def test_a_day_with_an_empty_reply_is_filled_later(services, get, time):
    services.publish(1, "2024-03-09")
    get(1, since=date(2024, 3, 1))
    services.answer_once("class/gp/", 200, "[]")
    for _ in range(4):
        time.advance(days=1)
        publish(services, time, [1])
        holdings = get(1, since=date(2024, 3, 1))
    assert len(holdings.elements().sets) == 5
