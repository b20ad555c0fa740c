"""Where the archive and the services are, and the account to use."""

import ipaddress
import os
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_data_path, user_state_path

from orbitlife._errors import InputError

SPACE_WEATHER_NAME = "SW-All.csv"

NO_ACCOUNT = (
    "histories need a free Space-Track account: set SPACETRACK_IDENTITY and SPACETRACK_PASSWORD. "
    "Without one, CelesTrak gives only the current set of each object in orbit, "
    "and a daily `orbitlife fetch` grows a history from those"
)


def archive_folder(archive: str | Path | None = None) -> Path:
    """Return `archive`, or else ORBITLIFE_ARCHIVE, or else the default in the user's data folder."""
    named = archive or os.environ.get("ORBITLIFE_ARCHIVE")
    return Path(named or user_data_path("orbitlife") / "archive").expanduser()


def archived_space_weather(archive: str | Path | None = None) -> Path | None:
    """Return the archive's copy of the space weather, or None if none was ever downloaded."""
    path = archive_folder(archive) / SPACE_WEATHER_NAME
    return path if os.path.isfile(path) else None  # noqa: PTH113 (Path's own raises on an unreadable folder)


@dataclass(frozen=True)
class Credentials:
    identity: str = field(repr=False)
    password: str = field(repr=False)


@dataclass(frozen=True)
class Settings:
    archive: Path
    spacetrack_url: str
    celestrak_url: str
    state_folder: Path
    credentials: Credentials | None


def load_settings(archive: str | Path | None = None, spacetrack_url: str | None = None) -> Settings:
    """Each argument overrides its environment variable, which overrides the default."""
    variable = os.environ.get
    return Settings(
        archive_folder(archive),
        _base_url(
            spacetrack_url or variable("ORBITLIFE_SPACETRACK_URL") or "https://www.space-track.org",
            "Space-Track",
        ),
        _base_url(variable("ORBITLIFE_CELESTRAK_URL") or "https://celestrak.org", "CelesTrak"),
        # Not in the archive: the limits bind the account, however many archives it fills.
        Path(variable("ORBITLIFE_STATE") or user_state_path("orbitlife")).expanduser(),
        _credentials(),
    )


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _credentials() -> Credentials | None:
    identity = os.environ.get("SPACETRACK_IDENTITY", "").strip()
    password = os.environ.get("SPACETRACK_PASSWORD", "")
    if bool(identity) != bool(password):
        missing = "SPACETRACK_PASSWORD" if identity else "SPACETRACK_IDENTITY"
        raise InputError(f"{missing} is not set; Space-Track needs both the identity and the password")
    return Credentials(identity, password) if identity else None


def _base_url(url: str, service: str) -> str:
    url = url.strip().rstrip("/")
    if "@" in url:
        raise InputError(f"the address of {service} must not hold a user name or a password")
    try:
        parts = urlsplit(url)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        sound = False
    if not sound or not url.isprintable() or set(url) & set(" ?#"):
        raise InputError(f"the address of {service} is {url!r}; expected one such as https://example.org")
    return url
