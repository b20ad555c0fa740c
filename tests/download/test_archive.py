import shutil
import signal
import subprocess
import sys
from datetime import date, timedelta
from time import sleep
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import as_json, omm

from orbitlife import InputError
from orbitlife._download.receipts import Span, uncovered
from orbitlife._elements.reader import read_elements

HISTORY = "class/gp_history/"
FETCH = ["fetch", "--until", "2024-03-01", "--norad"]


def start(ids, preamble=""):
    code = f"{preamble}\nfrom orbitlife._cli.main import main\nmain()"
    return subprocess.Popen([sys.executable, "-c", code, *FETCH, ids], stderr=subprocess.PIPE, text=True)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.zip")}


def test_the_archive_is_an_element_input_and_only_grows(services, get, time, fresh_archive):
    services.publish(1, "2024-01-01", "2024-01-02")
    services.decays = [{"NORAD_CAT_ID": "1", "MSG_TYPE": "Historical", "DECAY_EPOCH": "2024-01-03 0:00:00"}]
    get(1, 2, decays=True, space_weather=True)
    before = contents(fresh_archive)
    time.advance(days=1)
    services.publish(2, "2024-03-10")
    get(1, 2, decays=True)
    assert before.items() < contents(fresh_archive).items()
    elements = read_elements([fresh_archive])
    assert (elements.sets["norad_id"].tolist(), elements.rejections) == ([1, 1, 2], ())


@pytest.mark.parametrize(("marker", "words"), [('{"format_version": 2}', "version 2"), ("{", "damaged")])
def test_an_unknown_format_is_neither_read_nor_written(services, get, fresh_archive, marker, words):
    get(1)
    (fresh_archive / "orbitlife-archive.json").write_text(marker)
    services.requests.clear()
    with pytest.raises(InputError, match=words):
        get(2)
    with pytest.raises(InputError, match=words):
        read_elements([fresh_archive])
    assert services.requests == []


def test_a_folder_of_other_files_is_left_alone(get, fresh_archive):
    fresh_archive.mkdir()
    (fresh_archive / "decays.csv").write_text("mine")
    with pytest.raises(InputError, match="holds other files"):
        get(decays=True)
    assert [path.read_text() for path in fresh_archive.iterdir()] == ["mine"]


def test_a_damaged_file_is_named_and_its_span_fetched_anew(services, get, fresh_archive, caplog):
    services.publish(1, "2024-01-01", "2024-01-02")
    get(1)
    (path,) = fresh_archive.glob("sets/*history*")
    path.write_bytes(path.read_bytes()[:200])
    assert len(get(1).elements().sets) == 2
    assert path.name in caplog.text


def test_a_kill_in_mid_write_loses_nothing_held(services, get, fresh_archive):
    services.publish(1, "2024-01-01")
    services.publish(2, "2024-01-01")
    get(1)
    before = contents(fresh_archive)
    killed = start(
        "2",
        "import os, zipfile\n"
        "zipfile.ZipFile.close = lambda self: os.kill(os.getpid(), 9) if self.mode == 'w' else None",
    )
    killed.communicate()
    assert killed.returncode == -signal.SIGKILL
    assert list(fresh_archive.rglob("*.part"))
    assert contents(fresh_archive) == before
    assert read_elements([fresh_archive]).rejections == ()
    assert len(get(1, 2).elements().sets) == 2
    assert not list(fresh_archive.rglob("*.part"))


def test_a_write_that_runs_out_of_room_loses_nothing_held(services, get, fresh_archive):
    services.publish(1, "2024-01-01")
    services.publish(2, *(date(2020, 1, 1) + timedelta(day) for day in range(1000)))
    get(1)
    before = contents(fresh_archive)
    cramped = start("2", "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))")
    assert "what the archive held is safe" in cramped.communicate()[1]
    assert len(services.asked(HISTORY)) == 2
    assert contents(fresh_archive) == before
    assert not list(fresh_archive.rglob("*.part"))
    assert len(get(2).elements().sets) == 1000


def test_no_history_is_asked_for_on_a_full_disk(services, get, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=4096))
    with pytest.raises(InputError, match="disk is nearly full"):
        get(1)
    assert services.requests == []


def test_two_runs_at_once_ask_once(services, fresh_archive):
    # Slow enough for the other run to arrive while the first is waiting.
    services.answer_once(HISTORY, 200, lambda: sleep(1.5) or as_json([omm(1)]))
    runs = [start("1"), start("1")]
    for run in runs:
        messages = run.communicate()[1]
        assert run.returncode == 0, messages
    assert len(services.asked(HISTORY)) == 1
    assert len(read_elements([fresh_archive]).sets) == 1


DAYS = st.dates(date(2024, 1, 1), date(2024, 1, 31))
SPANS = st.tuples(DAYS, DAYS).map(lambda ends: Span(*sorted(ends)))


@settings(derandomize=True, deadline=None)
@given(SPANS, st.lists(SPANS, max_size=5))
def test_gaps_are_exactly_the_days_not_held(wanted, held):
    def days(spans):
        return [day for span in spans for day in range(span.start.day, span.end.day)]

    assert days(uncovered(wanted, held)) == sorted(set(days([wanted])) - set(days(held)))
