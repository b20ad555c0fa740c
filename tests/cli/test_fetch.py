import json

from command_line import fails, run


def test_what_is_fetched_can_be_read_and_is_not_asked_for_again(services, tmp_path):
    services.publish(1, "2024-01-01", "2024-01-02")
    (tmp_path / "mine.csv").write_text("Name;NORAD\nA;1\n")
    command = ["fetch", "--objects", tmp_path / "mine.csv", "--norad", "2", "--until", "2024-03-01"]
    command += ["--decays", "--space-weather", "--archive", tmp_path / "store"]
    result = run(*command)
    assert "element sets of 1 of 2 object(s)" in result.stdout
    assert str(tmp_path / "store/SW-All.csv") in result.stdout
    assert "object 2: Space-Track has no sets" in result.stderr
    assert len(json.loads(run("elements", tmp_path / "store", "--format", "json").stdout)) == 2
    services.requests.clear()
    assert run(*command).stdout == result.stdout
    assert services.requests == []


def test_each_mistake_gets_one_message(services, tmp_path):
    assert "say what to fetch" in fails("fetch")
    assert "nowhere: no such file" in fails("fetch", "--objects", tmp_path / "nowhere")
    (tmp_path / "a").write_text("")
    assert "a: is empty" in fails("fetch", "--objects", tmp_path / "a")
    assert "--since is '1/2/24'; expected ISO 8601" in fails("fetch", "--norad", "1", "--since", "1/2/24")
    assert services.requests == []
    assert "object 5: Space-Track has no sets of it; check the" in fails("fetch", "--norad", "5")


def test_an_unknown_object_without_an_account_gets_one_message(services, monkeypatch):
    monkeypatch.delenv("SPACETRACK_IDENTITY")
    monkeypatch.delenv("SPACETRACK_PASSWORD")
    message = fails("fetch", "--norad", "5")
    assert "object 5: CelesTrak gave no current set" in message
    assert "set SPACETRACK_IDENTITY and SPACETRACK_PASSWORD" in message


def test_a_service_out_of_reach_gets_one_message_and_no_result():
    assert "no complete reply from CelesTrak" in fails("fetch", "--decays")
