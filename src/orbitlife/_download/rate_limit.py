"""Request limits that hold across processes and restarts, because their record is a locked file."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock

from orbitlife._download import clock
from orbitlife._errors import DownloadError
from orbitlife._files.atomic import replacing

_log = logging.getLogger(__name__)

_WAIT_WORTH_TELLING_S = 5


@dataclass
class _Record:
    requests_s: list[float] = field(default_factory=list)
    pause_start_s: float = 0.0
    pause_s: float = 0.0


class RateLimiter:
    """`limits` maps the length of a sliding window, in seconds, to the requests allowed in it."""

    def __init__(self, service: str, path: Path, limits: Mapping[int, int]) -> None:
        self._service = service
        self._path = path
        self._limits = limits

    def take_turn(self) -> None:
        """Wait until one more request is allowed, and count it before it is sent."""
        while (wait_s := self._try_turn()) > 0:
            if wait_s > _WAIT_WORTH_TELLING_S:
                _log.warning("waiting %.0f s to stay under %s's rate limit", wait_s, self._service)
            clock.sleep(wait_s)

    def try_turn(self) -> bool:
        """Count one more request and return True, if it is allowed now."""
        return self._try_turn() <= 0

    def pause(self, seconds: float) -> None:
        """After a refusal, keep every process away: asking again is what gets users blocked."""
        with self._record() as (record, now_s):
            record.pause_start_s, record.pause_s = now_s, seconds

    def _try_turn(self) -> float:
        with self._record() as (record, now_s):
            paused_s = record.pause_start_s + record.pause_s - now_s
            wait_s = 0.0
            for window_s, allowed in self._limits.items():
                if len(record.requests_s) >= allowed:
                    wait_s = max(wait_s, record.requests_s[-allowed] + window_s - now_s)
            if wait_s <= 0 and paused_s <= 0:
                record.requests_s.append(now_s)
        if paused_s > 0:
            raise DownloadError(
                f"{self._service} refused a recent request, so it is left alone for {paused_s / 60:.0f} "
                "more minute(s); run again then"
            )
        return wait_s

    @contextmanager
    def _record(self) -> Iterator[tuple[_Record, float]]:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self._path.with_suffix(".lock")):
            now_s = clock.now().timestamp()
            record = self._read(now_s)
            yield record, now_s
            with replacing(self._path) as scratch:
                scratch.write_text(json.dumps(asdict(record)))

    def _read(self, now_s: float) -> _Record:
        try:
            stored = _Record(**json.loads(self._path.read_bytes()))
            # Times ahead of now mean that the clock was set back; they must not block for that long.
            requests_s = sorted(min(float(moment), now_s) for moment in stored.requests_s)
            return _Record(
                requests_s[-max(self._limits.values()) :],
                min(float(stored.pause_start_s), now_s),
                float(stored.pause_s),
            )
        except FileNotFoundError:
            return _Record()
        except (ValueError, TypeError):
            # With the record lost, assume that the shortest window has just been used up.
            return _Record([now_s] * min(self._limits.values()))
