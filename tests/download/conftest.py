from datetime import UTC, datetime, timedelta

import pytest

from orbitlife._download import clock
from orbitlife._download.fetch import Request, fetch
from orbitlife._download.settings import load_settings


class Clock:
    def __init__(self):
        self.moment = datetime(2024, 3, 10, 12, tzinfo=UTC)

    def advance(self, seconds=0, **others):
        self.moment += timedelta(seconds=seconds, **others)


@pytest.fixture
def time(monkeypatch):
    """A clock that moves only when a test, or a sleep, moves it."""
    fake = Clock()
    monkeypatch.setattr(clock, "now", lambda: fake.moment)
    monkeypatch.setattr(clock, "sleep", fake.advance)
    return fake


@pytest.fixture
def get(services, time):
    return lambda *ids, **options: fetch(Request(ids, **options), load_settings())


@pytest.fixture
def no_account(services, monkeypatch):
    monkeypatch.delenv("SPACETRACK_IDENTITY")
    monkeypatch.delenv("SPACETRACK_PASSWORD")
