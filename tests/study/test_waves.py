import pytest

from orbitlife._config.study import Group, Waves
from orbitlife._study.adjustment import adjust
from orbitlife._study.matches import Match
from orbitlife._study.roster import Member
from orbitlife._study.waves import Estimate, estimate_groups, run_waves

SPHERES = [Estimate("g", 1, 0, "sphere", 0.01), Estimate("g", 2, 0, "sphere", 0.02)]


def match(first, second, first_b, second_b, error=0.02, mjd=0.0):
    return Match("g", mjd, 30, 500, 0, 0, 0, 100, 5, first, second, first_b, second_b, error, 0)


# Sphere 1 gives object 10 a β of 0.03, and sphere 2 gives it 0.05. Object 11 has half the B of object 10.
MATCHES = [
    match(1, 10, 0.02, 0.06),
    match(2, 10, 0.01, 0.025, 0.04),
    match(11, 10, 0.1, 0.2),
    match(12, 13, 1, 1),
]


def children(**settings):
    estimates, _ = run_waves(SPHERES, MATCHES, {10, 11, 12, 13}, Waves(**settings))
    return {
        child.norad_id: (child.wave, pytest.approx(child.beta_m2_kg)) for child in estimates if child.wave
    }


def test_a_child_gets_its_parents_mean_and_hands_it_on():
    assert children() == {10: (1, 0.04), 11: (2, 0.02)}


def test_a_child_can_be_made_to_wait_for_two_parents():
    assert children(min_parents=2) == {10: (1, 0.04)}


def test_the_noisier_parent_can_count_for_less():
    assert children(weighting="variance")[10] == (1, 0.8 * 0.03 + 0.2 * 0.05)


def test_every_satellite_without_a_beta_has_a_reason():
    members = {key: Member(key, "", "sphere", "sphere", key / 100, True) for key in (1, 2)}
    members |= {key: Member(key, "", "satellite", "", 0, True) for key in range(10, 15)}
    _, _, omissions = estimate_groups(
        {"g": Group(kind="reentry")}, members, {}, MATCHES, Waves(min_parents=2)
    )
    reasons = {omission.norad_id: omission.reason for omission in omissions}
    assert sorted(reasons) == [11, 12, 13, 14]
    assert "1 of the 2 parents" in reasons[11]
    assert "none of the objects that it matches" in reasons[12]
    assert "matches no object" in reasons[14]


def test_the_adjustment_moves_each_parents_beta_to_its_match():
    class Coefficients:
        def mean(self, norad_id, scenario, start_mjd, end_mjd):
            return {(1, 100): 2.53, (10, 100): 3.0, (10, 200): 2.4, (11, 200): 2.7}[norad_id, end_mjd - 15]

    matches = [match(1, 10, 0.02, 0.06, mjd=100), match(10, 11, 0.2, 0.1, mjd=200)]
    estimates, links = run_waves(SPHERES[:1], matches, {10, 11}, Waves())
    adjusted = adjust(estimates, links, "langmuir", Coefficients(), 30)
    # 0.01 × 2.53/2.3 × 3 at the first match, and that × 2.4/3.0 × ½ at the second.
    assert [value.beta_m2_kg for value in adjusted] == pytest.approx([0.01, 0.033, 0.0132])
    assert [value.cd for value in adjusted] == pytest.approx([2.3, 3.0, 2.7])
