from dataclasses import replace

import numpy as np
import pytest

from orbitlife._config.study import Group, Limits, Matches
from orbitlife._study.matches import find_matches


def matched(histories, settings=Matches(), spheres=(), **group):  # noqa: B008
    found = find_matches(list(histories), set(spheres), {"g": Group(kind="in_orbit", **group)}, settings)
    return {(match.first_id, match.second_id): match for match in found}


def twin(history, **shifts):
    sets = history.sets.copy()
    for field, shift in shifts.items():
        sets[field] = (sets[field] + shift) % 360
    return replace(history, norad_id=99999, sets=sets)


def test_only_neighbours_on_the_ladder_match(histories):
    ladder = [histories[key] for key in range(70001, 70008)]
    assert set(matched(ladder, limits=Limits(altitude_km=22))) == {
        (key, key + 1) for key in range(70001, 70007)
    }
    assert not matched(ladder, altitude_km=(0, 500))
    assert not matched(ladder, inclination_deg=(0, 90))
    assert not matched(ladder[:2], spheres=[70001, 70002])


@pytest.mark.parametrize(
    ("shifts", "matches"),
    [({"raan_deg": 341}, True), ({"raan_deg": 21}, False), ({"inclination_deg": 11}, False)],
)
def test_limits_hold_and_the_node_wraps(histories, shifts, matches):
    found = matched([histories[70002], twin(histories[70002], **shifts)])
    assert bool(found) == matches
    assert all(match.encounter_days > 295 for match in found.values())


def test_the_longest_encounter_is_taken(histories):
    history = histories[70002]
    apart = np.zeros(len(history.sets))
    apart[60:100] = 90
    (match,) = matched([history, twin(history, raan_deg=apart)]).values()
    assert match.centre_mjd == pytest.approx(history.pairs["start_mjd"][0] + 200, abs=5)
    assert match.first_b_m2_kg == match.second_b_m2_kg


def test_storms_and_noise_drop_a_match(histories):
    pair = [histories[70002], histories[70003]]
    (match,) = matched(pair).values()
    assert matched(pair, Matches(max_daily_ap=match.max_daily_ap + 1))
    assert not matched(pair, Matches(max_daily_ap=match.max_daily_ap - 1))
    assert not matched(pair, Matches(min_drag_to_noise=1000))
