import json

import pytest
from fake_services import IDENTITY, PASSWORD, THROTTLED
from workflow_runs import ORBITLIFE, run

from orbitlife import InputError
from orbitlife._config.loading import load_settings
from orbitlife._config.settings import Download
from orbitlife._workflow.downloads import download_inputs


def test_500_objects_log_in_once_and_a_forced_run_asks_for_nothing(services, tmp_path):
    ids = range(70000, 70500)
    for norad_id in ids[::50]:
        services.publish(norad_id, "2024-01-05", "2024-01-06")
    (tmp_path / "mine.csv").write_text("\n".join(["norad_id", *map(str, ids)]))
    wanted = {"elements": True, "decays": True, "space_weather": True, "archive": "kept"}
    wanted |= {"since": "2024-01-01", "until": "2024-02-01"}
    (tmp_path / "a.json").write_text(json.dumps({"download": wanted, "study": {"satellites": "mine.csv"}}))
    command = [*ORBITLIFE, "run", "--configfile", "a.json", "--out", "out", "--", "--until"]

    first = run([*command, "split_study"], tmp_path)
    results = tmp_path / "out/results"
    assert sorted(int(path.stem) for path in results.glob("study/elements/*.nc")) == list(ids[::50])
    assert (results / "download/SW-All.csv").read_text() == services.weather
    # The spheres and the reference parents make a sixth batch.
    assert (len(services.asked("login")), len(services.asked("gp_history"))) == (1, 6)
    held = {path: path.read_bytes() for path in (tmp_path / "kept").rglob("*.zip")}
    log_time = (tmp_path / "out/logs/download_inputs.log").stat().st_mtime_ns

    services.requests.clear()
    run([*command, "download_inputs", "--forceall"], tmp_path)
    assert (tmp_path / "out/logs/download_inputs.log").stat().st_mtime_ns > log_time
    assert services.requests == []
    assert {path: path.read_bytes() for path in (tmp_path / "kept").rglob("*.zip")} == held
    written = [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    for text in [*written, (first.stdout + first.stderr).encode()]:
        assert IDENTITY.encode() not in text and PASSWORD.encode() not in text


def test_a_download_that_stops_halfway_gives_no_output(services, tmp_path):
    services.publish(1, "2024-01-05")
    services.answer_once("gp_history", 500, THROTTLED, skip=1)
    with pytest.raises(InputError, match="rate limit"):
        download_inputs(Download(elements=True), range(1, 51), {"elements": tmp_path / "elements"})
    assert not (tmp_path / "elements").exists()


def test_the_archive_may_not_lie_among_the_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="outside results/"):
        download_inputs(Download(elements=True, archive="results/kept"), [1], {"elements": tmp_path / "a"})


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ({"elements": "a", "space_weather": "b", "download": {"space_weather": True}}, "not both"),
        ({"download": {"space_weather": True}}, "demo downloads nothing"),
        ({"download": {"groups": "cubesat"}}, "needs `elements: true`"),
    ],
)
def test_a_download_that_would_go_unused_is_refused(config, words):
    with pytest.raises(InputError, match=words):
        load_settings(config)
