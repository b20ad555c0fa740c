import numpy as np
import pytest
from histories import history, inputs

from orbitlife._ballistic import cleaning
from orbitlife._ballistic.cleaning import clean
from orbitlife._ballistic.links import link_sets, linkable
from orbitlife._ballistic.network import fit_network
from orbitlife._catalogue.fitting import fit_catalogue
from orbitlife._catalogue.parts import shard_sets
from orbitlife._config.object_tables import read_spheres
from orbitlife._elements.reader import read_elements
from orbitlife._locations import resource


def test_a_new_object_changes_one_shard():
    def shards(ids):
        return list(shard_sets(np.concatenate([history(days=10, norad_id=key)[0] for key in ids]), 3))

    before, after = shards([2, 3, 4, 5]), shards([1, 2, 3, 4, 5])
    assert list(map(np.array_equal, before, after)) == [True, False, True]


def test_one_failing_object_does_not_fail_its_shard(monkeypatch):
    def fails_on_2(links):
        return 1 / 0 if links["norad_id"][0] == 2 else clean(links)

    monkeypatch.setattr(cleaning, "clean", fails_on_2)
    links = link_sets(
        np.concatenate([history(days=20, norad_id=norad_id)[0] for norad_id in (1, 2, 3)]), inputs()
    )
    assert set(cleaning.cleaned_intervals(links)["norad_id"]) == {1, 3}


def test_a_snapshot_with_no_histories_gives_an_empty_calibration(caplog):
    calibration = fit_catalogue(
        np.empty(0, cleaning.INTERVAL_DTYPE), {900: 0.23}, "nrlmsise00", 2.0, True, True
    )
    assert len(calibration.objects) == 0
    assert not calibration.continued().ln_factor.any()
    assert "not corrected" in caplog.text


def test_the_data_alone_flags_surcal_159(real_data):
    sets = read_elements(sorted((real_data / "catalogue").glob("2023*"))).sets
    sets = sets[linkable(sets, 0, np.inf)]
    intervals = cleaning.cleaned_intervals(link_sets(sets, inputs()))
    spheres = fit_network(
        intervals,
        {sphere.norad_id: sphere.beta_m2_kg for sphere in read_spheres(resource("spheres_thesis.csv"))},
    ).spheres
    (surcal,) = spheres[spheres["norad_id"] == 2872]
    assert surcal["verdict"] == "disagrees"
    assert surcal["ratio"] == pytest.approx(10, rel=0.3)
    assert np.sum(spheres["verdict"] == "used") >= 6
