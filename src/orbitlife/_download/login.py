"""Space-Track's login cookie, kept between commands in a file that only its user can read."""

import json
from datetime import datetime
from pathlib import Path

from orbitlife._download import clock
from orbitlife._files.atomic import replacing

# The service honours a cookie for about two hours.
_KEPT_S = 110 * 60


def kept_cookies(path: Path) -> dict[str, str]:
    """Return the cookies of a recent login, or none."""
    try:
        kept = json.loads(path.read_bytes())
        recent = clock.within(datetime.fromisoformat(kept["time"]), _KEPT_S)
        return {str(name): str(value) for name, value in kept["cookies"].items()} if recent else {}
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return {}


def keep_cookies(path: Path, cookies: dict[str, str]) -> None:
    with replacing(path) as scratch:
        scratch.touch(0o600)
        scratch.write_text(json.dumps({"time": clock.now().isoformat(), "cookies": cookies}))
