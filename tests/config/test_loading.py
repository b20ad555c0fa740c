from pathlib import Path

import pytest

from orbitlife._config import reference
from orbitlife._config.loading import load_settings, read_config
from orbitlife._config.object_tables import read_satellites, read_spheres
from orbitlife._config.study import Study
from orbitlife._errors import InputError

ROOT = Path(__file__).parents[2]


def loaded(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "settings.yaml"
    path.write_bytes(text.encode(encoding))
    return load_settings(read_config(path), path)


def test_the_spelled_out_study_is_the_default():
    assert load_settings(read_config(ROOT / "config/study.yaml") | {"elements": "sets"}).study == Study()


def test_schema_and_page_are_current():
    assert (ROOT / reference.SCHEMA_PATH).read_text("utf-8") == reference.schema_text(), (
        "run `make reference`"
    )
    assert (ROOT / reference.PAGE_PATH).read_text("utf-8") == reference.page_text(), "run `make reference`"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("study: {metod: cowell}", r"unknown key `study.metod` \(did you mean `method`"),
        ("study: {groups: {a: {kind: reentry, limits: {raan: 3}}}}", "study.groups.a.limits.raan.*raan_deg"),
        ("study: {groups: {a: {}}}", "`study.groups.a.kind` is missing"),
        ("study: {alpha: 1.5}", "`study.alpha` is 1.5"),
        ("study: {alpha: yes}", "`study.alpha` is True: expected a number"),
        ("study: {window_days: .nan}", "`study.window_days`"),
        ("study: 3", "`study` is 3: expected a section"),
        ("study: {groups: {a: {kind: reentry, altitude_km: [9, 1]}}}", r"altitude_km.*\[lowest, highest\]"),
        ("study: {groups: {a: {kind: reentry, reference_parents: {5: fitt}}}}", "parents.5.*the word fit"),
        ("study:\n  alpha: 1\n  alpha: 0.5", "line 3.*given twice"),
        ("study:\n\talpha: 1", "line 2.*indent with spaces"),
        ("- elements", "key: value"),
        ("spheres: mine.csv", "no `elements`"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, text, message):
    with pytest.raises(InputError, match=f"settings.yaml.*{message}"):
        loaded(tmp_path, text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_saved_on_windows(tmp_path, encoding):
    text = "elements: sets\r\nstudy:\r\n  waves:\r\n  groups:\r\n"
    text += "    Höhe: {kind: reentry, reference_parents: {01512: fit}}\r\n"
    assert loaded(tmp_path, text, encoding).study.groups["Höhe"].reference_parents == {1512: "fit"}


def test_the_demo_keeps_its_groups_under_other_settings():
    study = load_settings({"study": {"method": "averaged"}}).study
    assert (study.method, list(study.groups)) == ("averaged", ["simulated_in_orbit", "simulated_reentry"])


def test_paths_survive_a_change_of_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = load_settings({"elements": "sets", "study": {"satellites": "mine.csv"}}).with_absolute_paths()
    assert settings.elements == (str(tmp_path / "sets"),)
    assert settings.study.satellites == str(tmp_path / "mine.csv")
    assert settings.study.method == "cowell"


def test_a_sweep_scales_one_limit_at_a_time():
    groups = Study(sweep_factors=(2,)).swept_groups()
    assert len(groups) == 5 + 5 * 4
    assert dict(groups["in_orbit_3 raan_deg x2"].limits) == dict(groups["in_orbit_3"].limits) | {
        "raan_deg": 60
    }


def test_the_thesis_tables():
    assert (len(read_spheres()), len(read_satellites())) == (28, 96)


def test_a_spheres_beta_follows_from_mass_and_diameter(tmp_path):
    path = tmp_path / "spheres.csv"
    path.write_text("NORAD;Name;Mass kg;Diameter m\n900;Calsphere 1;0,98;0,356\n")
    assert read_spheres(path)[0].beta_m2_kg == pytest.approx(0.2336, abs=5e-5)  # The thesis's table.


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_spheres, "norad_id,beta_m2_kg\n1,0.1\n2,-3\n", "line 3.*positive"),
        (read_spheres, "norad_id,mass_kg\n1,4\n", "line 2.*needs beta_m2_kg"),
        (read_satellites, "norad_id,name\n1,a\n1,b\n", "line 3.*already on line 2"),
        (read_satellites, "norad_id,shape\n1,cone\n", "line 2.*cube"),
    ],
)
def test_a_bad_row_is_named(tmp_path, read, text, message):
    (tmp_path / "table.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "table.csv")
