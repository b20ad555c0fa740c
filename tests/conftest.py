import os
import socket
from pathlib import Path

import pytest
from filelock import FileLock

REAL_DATA = Path(os.environ.get("ORBITLIFE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


def pytest_collection_modifyitems(items):
    """Whole workflows take longest, so they go first, and the workers end together."""
    items.sort(key=lambda item: not {"ORBITLIFE", "SNAKEMAKE", "RELEASES"} & set(vars(item.module)))


@pytest.fixture(scope="session")
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("needs real element sets: point ORBITLIFE_TEST_DATA at them")
    return REAL_DATA


@pytest.fixture(scope="session", autouse=True)
def closed_url(tmp_path_factory):
    """Keep every test, and every fixture of any scope, from the real services and the user's archive."""
    with socket.socket() as held, pytest.MonkeyPatch.context() as patch:
        # Bound but never listening, so that connections are refused and nothing else can take the port.
        held.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{held.getsockname()[1]}"
        folder = tmp_path_factory.mktemp("downloads")
        patch.setenv("ORBITLIFE_SPACETRACK_URL", url)
        patch.setenv("ORBITLIFE_CELESTRAK_URL", url)
        patch.setenv("ORBITLIFE_ARCHIVE", str(folder / "archive"))
        patch.setenv("ORBITLIFE_STATE", str(folder / "state"))
        patch.delenv("SPACETRACK_IDENTITY", raising=False)
        patch.delenv("SPACETRACK_PASSWORD", raising=False)
        yield url


@pytest.fixture(scope="session", autouse=True)
def compiled(closed_url, tmp_path_factory):
    """A first run says what it compiles, which no other test should have to allow for."""
    import orbitlife
    from orbitlife._propagation.propagate import compile_kernels

    # One worker compiles for all.
    with FileLock(tmp_path_factory.getbasetemp().parent / "compiling.lock"):
        compile_kernels()
        orbitlife.predict(orbitlife.Orbit(altitude_km=350, ltan=6, epoch="2020-01-01"), beta_m2_kg=0.02)


@pytest.fixture(autouse=True)
def fresh_archive(closed_url, tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("downloads")
    monkeypatch.setenv("ORBITLIFE_ARCHIVE", str(folder / "archive"))
    monkeypatch.setenv("ORBITLIFE_STATE", str(folder / "state"))
    return folder / "archive"


@pytest.fixture
def services(monkeypatch):
    """Stand-ins for Space-Track and CelesTrak on a local port, with an account in the environment."""
    from fake_services import IDENTITY, PASSWORD, running_services

    with running_services() as running:
        monkeypatch.setenv("ORBITLIFE_SPACETRACK_URL", running.url)
        monkeypatch.setenv("ORBITLIFE_CELESTRAK_URL", running.url)
        monkeypatch.setenv("SPACETRACK_IDENTITY", IDENTITY)
        monkeypatch.setenv("SPACETRACK_PASSWORD", PASSWORD)
        yield running
