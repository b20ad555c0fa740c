import numpy as np
import pytest

from orbitlife._config.settings import Simulation
from orbitlife._config.study import Filters
from orbitlife._simulation.catalogue import simulate
from orbitlife._study.evidence import checked_spheres
from orbitlife._study.history import filter_history
from orbitlife._study.pairs import Verdict
from orbitlife._study.roster import Member
from orbitlife._time import to_mjd


def test_element_quality_removes_outliers_and_the_pairs_across_a_manoeuvre(atmosphere):
    catalogue = simulate(Simulation(objects=2, days=200, manoeuvring_share=1, outlier_share=0.04), atmosphere)
    own = catalogue.elements.sets["norad_id"] == 70002
    sets, truth = catalogue.elements.sets[own], catalogue.truth[1]
    plain, screened = (filter_history(sets, atmosphere, Filters(min_element_quality=q)) for q in (None, 0.2))
    assert not np.isin(to_mjd(sets["epoch"][catalogue.outliers[own]]), to_mjd(screened.sets["epoch"])).any()
    assert len(screened.sets) > 0.9 * len(sets)
    across = (screened.pairs["start_mjd"] < truth["manoeuvre_mjd"]) & (
        screened.pairs["end_mjd"] > truth["manoeuvre_mjd"]
    )
    assert set(screened.pairs["verdict"][across]) == {Verdict.POWERED}
    assert screened.kept_pairs["b_m2_kg"].mean() == pytest.approx(1.3 * truth["beta_m2_kg"], rel=0.15)
    assert plain.kept_pairs["b_m2_kg"].mean() > 2 * truth["beta_m2_kg"]
    assert (
        "quality of its sets" in filter_history(sets, atmosphere, Filters(min_element_quality=1)).why_unusable
    )


def test_the_sphere_check_finds_the_wrong_entry(simulated, histories, atmosphere):
    listed = dict(simulated.truth[["norad_id", "beta_m2_kg"]][:4].tolist())
    listed[70003] *= 1.5
    members = {key: Member(key, "", "sphere", "sphere", beta, True) for key, beta in listed.items()}
    sets = {key: histories[key].sets for key in members}
    kept, (omission,) = checked_spheres(members, sets, atmosphere, correct=False)
    assert omission.norad_id == 70003 and set(kept) == set(members) - {70003}
    assert "1.5" in omission.reason or "1.49" in omission.reason

    corrected, omissions = checked_spheres(members, sets, atmosphere, correct=True)
    assert omissions == []
    assert corrected[70003].listed_beta_m2_kg == pytest.approx(listed[70003] / 1.5, rel=0.02)
    assert all(corrected[key] == member for key, member in kept.items())
