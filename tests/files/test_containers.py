import gzip
import random
import zipfile

import pytest
from samples import zipped

from orbitlife import InputError
from orbitlife._files import containers, text
from orbitlife._files.containers import members
from orbitlife._files.text import read_text, whole_lines


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data"


def packed(content, levels):
    return content if levels == 0 else packed(gzip.compress(content), levels - 1)


def test_nesting_up_to_the_limit_is_read(path):
    path.write_bytes(packed(zipped({"a": "words"}), 3))
    assert read_text(path) == "words"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (packed(b"words", 5), "more than 4 levels deep"),
        (gzip.compress(b"words")[:-6], "damaged or cut short"),
        (zipped({"a": "words"})[:-6], "damaged or cut short"),
        (zipped({}), "zip with no files"),
        (zipped({"a": "1", "b": "2"}), "several files"),
        (zipped({"a": "words"}, zipfile.ZIP_BZIP2), "other than deflate"),
        (zipped({"[Content_Types].xml": ""}), "save it as CSV"),
        (b"%PDF-1.7", "PDF document"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_cause(path, content, words):
    path.write_bytes(content)
    with pytest.raises(InputError, match=words):
        read_text(path)


def test_unpacking_stops_at_the_limit(path):
    path.write_bytes(gzip.compress(gzip.compress(b"\n" * 2**20) * 2000))
    unpacked_bytes = 0
    with pytest.raises(InputError, match="expands past 64 MiB"):
        for member in members(path):
            for block in member.blocks:
                unpacked_bytes += len(block)
    assert unpacked_bytes <= 64 * 2**20


@pytest.mark.parametrize(
    ("module", "limit", "words"),
    [
        (containers, "MAX_BYTES", "larger than the limit"),
        (containers, "MAX_MEMBERS", "holds more than 1 files"),
        (text, "MAX_WHOLE_TEXT_CHARACTERS", "limit for this kind of file"),
    ],
)
def test_size_limits(path, monkeypatch, module, limit, words):
    monkeypatch.setattr(module, limit, 1)
    path.write_bytes(zipped({"a": "words", "b": "words"}))
    with pytest.raises(InputError, match=words):
        read_text(path)


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="line longer than the limit"):
        list(whole_lines(["x" * 2**19] * 3, "data"))


def test_what_precedes_damage_is_kept(path):
    content = random.Random(1).randbytes(100_000)
    path.write_bytes(gzip.compress(content)[:50_000])
    kept = b""
    with pytest.raises(InputError, match="cut short"):
        for member in members(path):
            for block in member.blocks:
                kept += block
    assert len(kept) > 40_000
    assert content.startswith(kept)


def test_characters_and_line_ends_may_straddle_blocks():
    assert "".join(text.decode([b"a\xc3", b"\xa9\r", b"\nb"], "data")) == "aé\nb"


def test_a_guessed_code_page_is_reported(path, caplog):
    path.write_bytes("Größe – 5".encode("cp1252"))
    assert read_text(path) == "Größe – 5"
    assert "read as Windows-1252" in caplog.text
