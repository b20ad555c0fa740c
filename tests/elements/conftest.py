import pytest

from orbitlife._elements.reader import read_elements


@pytest.fixture
def read(tmp_path):
    """What the reader makes of some text or bytes, in a file whose name gives nothing away."""

    def read_content(content):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_elements([path], raise_if_none=False)

    return read_content
