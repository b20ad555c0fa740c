"""Space-Track: one login, batched queries, and no stretch of history asked for twice."""

import hashlib
import json
import logging
import random
import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import count
from pathlib import Path

from orbitlife._download import clock
from orbitlife._download.archive import Archive
from orbitlife._download.connection import Connection, Reply, objects_in, text_of
from orbitlife._download.rate_limit import RateLimiter
from orbitlife._download.receipts import (
    BY_EPOCH,
    FIRST_DAY,
    WHOLE_CATALOGUE,
    Kind,
    Receipt,
    Span,
    goes_by_epoch,
    lacking_spans,
)
from orbitlife._download.settings import Credentials, Settings, is_loopback
from orbitlife._elements.satcat import parse_decays
from orbitlife._errors import DownloadError, InputError, QueryError
from orbitlife._files.atomic import replacing

_log = logging.getLogger(__name__)

# The service honours a cookie for about two hours.
_KEPT_S = 110 * 60

# The service allows fewer than 30 a minute and 300 an hour; the rest is left for the user's browser.
LIMITS = {60: 25, 3600: 250}
_SECONDS_BETWEEN_QUERIES = {"gp": clock.HOUR_S, "decay": clock.DAY_S}
_HALF_HOUR_S = 1800  # Most scripts start at the top or the bottom of the hour.
_RUSH_S = 60  # Users are asked to keep off those times.
_LOOK_AGAIN_S = 60

_IDS_PER_HISTORY = 100
# A whole life is some 10,000 sets of 1.3 kB each.
_IDS_PER_LONG_HISTORY = 25
_LONG_HISTORY = timedelta(days=5 * 365)
_IDS_PER_LIST = 500
_PARTS_OF_FAILED_BATCH = 5  # Two splits bring a batch of whole lives down to single objects.
_MOST_FAILURES = 12  # Many more failures are the service's.
# A day is taken as complete only after this, in case sets appear late or the clock is fast.
_SETTLING = timedelta(hours=1)
_ERROR = re.compile(r'\[?\s*\{\s*"error"', re.I)
_OVERLOAD = re.compile(r"time[d ]*out|too (large|many|long|big)|memory|exceed", re.I)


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


class SpaceTrack:
    def __init__(self, settings: Settings, credentials: Credentials, archive: Archive) -> None:
        url = settings.spacetrack_url
        if not url.lower().startswith("https:") and not is_loopback(url):
            raise InputError(f"the password is not sent to {url} unencrypted; use an https address")
        self._credentials = credentials
        self._archive = archive
        secrets = (credentials.identity, credentials.password)
        self._connection = Connection("Space-Track", url, settings, LIMITS, secrets)
        account = hashlib.sha256(f"{url} {credentials.identity}".encode()).hexdigest()[:12]
        self._state_file = settings.state_folder / f"space-track-login-{account}.json"
        self._connection.cookies = kept_cookies(self._state_file)
        self.passed_over: list[str] = []

    def close(self) -> None:
        self._connection.close()

    def fetch_histories(
        self, norad_ids: Sequence[int], since: date | None, until: date | None, again: bool = False
    ) -> None:
        """Store the sets published from `since` to `until`, both included, as far as those days are over.

        Days on which an object's current set was asked for are left out, so a daily run needs no history.
        """
        today = _today()
        wanted = Span(since or FIRST_DAY, until + timedelta(days=1) if until and until < today else today)
        failures = 0
        followed = self._followed() if reaches_today(until) and not again else None
        lacking = lacking_spans(norad_ids, wanted, self._archive.of_kind(Kind.HISTORY), again, followed)
        for span, ids in lacking.items():
            size = _IDS_PER_LONG_HISTORY if span.end - span.start > _LONG_HISTORY else _IDS_PER_HISTORY
            waiting = deque(_batches(ids, size))
            while waiting:
                batch = waiting.popleft()
                try:
                    self._store_history(batch, span)
                except QueryError as error:
                    failures += 1
                    if failures > _MOST_FAILURES:
                        raise
                    if len(batch) == 1:
                        self.passed_over.append(f"object {batch[0]} is passed over: {error}")
                    else:
                        # At the back, so that no later batch waits on a failing one.
                        waiting += _batches(batch, -(-len(batch) // _PARTS_OF_FAILED_BATCH))

    def fetch_latest(self, norad_ids: Sequence[int], *, wait: bool = False) -> list[int]:
        """Store today's sets, which no complete day holds yet. Return the objects left unasked."""
        recent = [
            each for each in self._archive.of_kind(Kind.LATEST) if clock.within(each.time, clock.HOUR_S)
        ]
        due = sorted(set(norad_ids).difference(*(each.asked for each in recent)))
        if not due or any(each.group == WHOLE_CATALOGUE for each in recent):
            return []
        if wait:
            self._wait_for_gp()
        elif not self._take_turn_at("gp"):
            return due
        if len(norad_ids) > _IDS_PER_LIST:
            self._store_catalogue(norad_ids)
        else:
            with self._query("gp", _of_objects(norad_ids)) as reply:
                self._store(reply, Receipt(Kind.LATEST, clock.now(), frozenset(norad_ids)))
        return []

    def fetch_catalogue(self, norad_ids: Sequence[int]) -> None:
        """Store the current set of every object in orbit, once in each UTC day. It serves `norad_ids` too."""
        latest = self._archive.of_kind(Kind.LATEST)
        if any(each.group == WHOLE_CATALOGUE and each.time.date() == clock.now().date() for each in latest):
            return
        self._wait_for_gp()
        self._store_catalogue(norad_ids)

    def fetch_decays(self, norad_ids: Sequence[int]) -> bool:
        """Ask about the objects not yet down, in the day's one query. Return False if some are left out."""
        down = {norad_id for receipt in self._archive.of_kind(Kind.DECAY) for norad_id in receipt.found}
        asked = self._archive.last_asked(Kind.DECAY)
        due = [key for key in norad_ids if key not in down and not clock.within(asked.get(key), clock.DAY_S)]
        if not due or len(due) > _IDS_PER_LIST or not self._take_turn_at("decay"):
            return not due
        with self._query("decay", f"{_of_objects(due)}/MSG_TYPE/Historical") as reply:
            try:
                found = parse_decays(text_of(reply), "the reply") if reply.head else {}
            except InputError as error:
                raise self._connection.unusable(error.cause) from None
            self._archive.add(
                Receipt(Kind.DECAY, clock.now(), frozenset(due), frozenset(found)), reply.blocks()
            )
        return True

    def _followed(self) -> dict[int, list[Span]]:
        """Return the days on which each object's current set was asked for."""
        days = defaultdict(list)
        for receipt in self._archive.of_kind(Kind.LATEST):
            span = Span((receipt.time - _SETTLING).date(), receipt.time.date() + timedelta(days=1))
            # An empty reply is the service's fault, and leaves the day to be filled.
            for norad_id in receipt.asked if receipt.found else ():
                days[norad_id].append(span)
        return days

    def _wait_for_gp(self) -> None:
        """Take the next turn that is not in the rush."""
        for attempt in count():
            if (since_s := clock.now().timestamp() % _HALF_HOUR_S) < _RUSH_S:
                clock.sleep(_RUSH_S - since_s + random.uniform(0, _RUSH_S))
            if self._take_turn_at("gp"):
                return
            if not attempt:
                _log.warning("waiting up to an hour, since Space-Track gives current sets only once an hour")
            clock.sleep(_LOOK_AGAIN_S)

    def _take_turn_at(self, data_class: str) -> bool:
        """Return whether the class may be asked now. A failed query costs the turn; a failed login not."""
        if not self._connection.cookies:
            self._log_in()
        path = self._state_file.with_name(f"{self._state_file.stem}-{data_class}.json")
        return RateLimiter("Space-Track", path, {_SECONDS_BETWEEN_QUERIES[data_class]: 1}).try_turn()

    def _store_history(self, ids: Sequence[int], span: Span) -> None:
        self._archive.require_room()
        # By publication where that is known, since a set may be published long after its epoch.
        field, group = ("EPOCH", BY_EPOCH) if goes_by_epoch(span) else ("CREATION_DATE", None)
        filters = f"{_of_objects(ids)}/{field}/{span.start}--{span.end}/orderby/{field}%20asc"
        with self._query("gp_history", filters) as reply:
            self._store(reply, Receipt(Kind.HISTORY, clock.now(), frozenset(ids), span=span, group=group))

    def _store_catalogue(self, norad_ids: Sequence[int]) -> None:
        self._archive.require_room()
        with self._query("gp", "decay_date/null-val/epoch/%3Enow-10") as reply:
            if reply.head.strip("[] \r\n") == "":
                raise self._connection.refusal(reply, "gave an empty catalogue")
            found = objects_in(reply, self._connection)
            receipt = Receipt(Kind.LATEST, clock.now(), frozenset(norad_ids), found, group=WHOLE_CATALOGUE)
            if shortfall := self._archive.shortfall(receipt):
                raise self._connection.unusable(shortfall)
            self._archive.add(receipt, reply.blocks())

    def _store(self, reply: Reply, receipt: Receipt) -> None:
        self._archive.add(replace(receipt, found=objects_in(reply, self._connection)), reply.blocks())

    @contextmanager
    def _query(self, data_class: str, filters: str) -> Iterator[Reply]:
        while True:
            fresh_login = not self._connection.cookies
            if fresh_login:
                self._log_in()
            with self._connection.request(
                f"/basicspacedata/query/class/{data_class}/{filters}/format/json"
            ) as reply:
                if reply.status == 401 and not fresh_login:
                    self._connection.cookies = {}
                    continue
                self._check(reply)
                if reply.head and not reply.head.startswith("["):
                    raise self._connection.refusal(reply)
                yield reply
                return

    def _log_in(self) -> None:
        form = {"identity": self._credentials.identity, "password": self._credentials.password}
        try:
            self._connection.cookies = {}
            with self._connection.request("/ajaxauth/login", form) as reply:
                if reply.status == 401 or (reply.says('"Login"') and reply.says("Failed")):
                    raise DownloadError(
                        "Space-Track refused the login; check SPACETRACK_IDENTITY and SPACETRACK_PASSWORD"
                    )
                self._check(reply)
        except QueryError as error:
            raise DownloadError(str(error)) from None
        keep_cookies(self._state_file, self._connection.cookies)

    def _check(self, reply: Reply) -> None:
        if reply.status == 429 or reply.says("violated your query rate limit"):
            self._connection.pause()
            cause = "says that the account is over its rate limit; run again later"
            raise DownloadError(str(self._connection.refusal(reply, cause)))
        if reply.status not in (200, 204):
            raise self._connection.refusal(reply)
        if _ERROR.match(reply.head):
            kind = QueryError if _OVERLOAD.search(reply.head) else DownloadError
            raise kind(str(self._connection.refusal(reply)))


def reaches_today(until: date | None) -> bool:
    return until is None or until >= _today()


def _today() -> date:
    return (clock.now() - _SETTLING).date()


def _of_objects(ids: Sequence[int]) -> str:
    return "NORAD_CAT_ID/" + ",".join(f"{norad_id:d}" for norad_id in ids)


def _batches(ids: list[int], size: int) -> list[list[int]]:
    return [ids[start : start + size] for start in range(0, len(ids), size)]
