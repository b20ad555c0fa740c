"""Space-Track: one login, batched queries, and no stretch of history asked for twice."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta

from orbitlife._download import clock
from orbitlife._download.archive import Archive
from orbitlife._download.connection import Connection, Reply
from orbitlife._download.errors import DownloadError
from orbitlife._download.receipts import Kind, Receipt
from orbitlife._download.replies import objects_in, text_of
from orbitlife._download.settings import Credentials, Settings, is_loopback
from orbitlife._download.spans import Span, uncovered
from orbitlife._elements.decays import parse_decays
from orbitlife._errors import InputError

# The service allows fewer than 30 a minute and 300 an hour; the rest is left for the user's browser.
LIMITS = {60: 25, 3600: 250}
FIRST_DAY = date(1957, 1, 1)

_IDS_PER_HISTORY = 100
# A whole life is some 10,000 sets of 1.3 kB each.
_IDS_PER_LONG_HISTORY = 25
_LONG_HISTORY = timedelta(days=5 * 365)
_IDS_PER_LIST = 500
# A day is taken as complete only after this, in case sets appear late or the clock is fast.
_SETTLING = timedelta(hours=1)
_ERROR = re.compile(r'\[?\s*\{\s*"error"', re.I)


class SpaceTrack:
    def __init__(self, settings: Settings, credentials: Credentials, archive: Archive) -> None:
        url = settings.spacetrack_url
        if not url.lower().startswith("https:") and not is_loopback(url):
            raise InputError(f"the password is not sent to {url} unencrypted; use an https address")
        self._credentials = credentials
        self._archive = archive
        secrets = (credentials.identity, credentials.password)
        self._connection = Connection("Space-Track", url, settings, LIMITS, secrets)
        self._logged_in = False

    def close(self) -> None:
        self._connection.close()

    def fetch_histories(self, norad_ids: Sequence[int], since: date | None, until: date | None) -> None:
        """Sets published from `since` to `until`, both included, as far as those days are over."""
        today = (clock.now() - _SETTLING).date()
        wanted = Span(since or FIRST_DAY, until + timedelta(days=1) if until and until < today else today)
        held = self._archive.held_spans()
        lacking = defaultdict(list)
        for norad_id in norad_ids:
            for span in uncovered(wanted, held.get(norad_id, [])):
                lacking[span].append(norad_id)
        for span, ids in sorted(lacking.items()):
            size = _IDS_PER_LONG_HISTORY if span.end - span.start > _LONG_HISTORY else _IDS_PER_HISTORY
            for batch in _batches(ids, size):
                self._archive.require_room()
                # By publication and not by epoch, since a set may be published long after its epoch.
                published = f"/CREATION_DATE/{span.start}--{span.end}/orderby/CREATION_DATE%20asc"
                self._store_sets(Kind.HISTORY, "gp_history", batch, published, span)
        if until is None or until >= today:
            self._fetch_latest(norad_ids)

    def fetch_decays(self, norad_ids: Sequence[int]) -> None:
        """Each object is asked about once a day at most, and never again once it is down."""
        down = {norad_id for receipt in self._archive.of_kind(Kind.DECAY) for norad_id in receipt.found}
        asked = self._archive.last_asked(Kind.DECAY)
        due = [key for key in norad_ids if key not in down and not clock.within(asked.get(key), clock.DAY_S)]
        for batch in _batches(due, _IDS_PER_LIST):
            with self._query("decay", batch, "/MSG_TYPE/Historical") as reply:
                try:
                    found = parse_decays(text_of(reply), "the reply") if reply.head else {}
                except InputError as error:
                    raise self._connection.unusable(error.cause) from None
                receipt = Receipt(Kind.DECAY, clock.now(), frozenset(batch), frozenset(found))
                self._archive.add(receipt, reply.blocks())

    def _fetch_latest(self, norad_ids: Sequence[int]) -> None:
        """Today's sets, which no complete day holds yet. The class may be asked once an hour."""
        if not any(
            clock.within(earlier.time, clock.HOUR_S) for earlier in self._archive.of_kind(Kind.LATEST)
        ):
            for batch in _batches(norad_ids, _IDS_PER_LIST):
                self._store_sets(Kind.LATEST, "gp", batch, "", None)

    def _store_sets(
        self, kind: Kind, data_class: str, ids: Sequence[int], filters: str, span: Span | None
    ) -> None:
        with self._query(data_class, ids, filters) as reply:
            found = objects_in(reply, self._connection)
            self._archive.add(Receipt(kind, clock.now(), frozenset(ids), found, span), reply.blocks())

    @contextmanager
    def _query(self, data_class: str, ids: Sequence[int], filters: str) -> Iterator[Reply]:
        listed = ",".join(f"{norad_id:d}" for norad_id in ids)
        path = f"/basicspacedata/query/class/{data_class}/NORAD_CAT_ID/{listed}{filters}/format/json"
        while True:
            fresh_login = not self._logged_in
            if fresh_login:
                self._log_in()
            with self._connection.request(path) as reply:
                if reply.status == 401 and not fresh_login:
                    # The cookie lasts about two hours.
                    self._logged_in = False
                    continue
                self._check(reply)
                if reply.head and not reply.head.startswith("["):
                    raise self._connection.refusal(reply)
                yield reply
                return

    def _log_in(self) -> None:
        form = {"identity": self._credentials.identity, "password": self._credentials.password}
        with self._connection.request("/ajaxauth/login", form) as reply:
            if reply.status == 401 or (reply.says('"Login"') and reply.says("Failed")):
                raise DownloadError(
                    "Space-Track refused the login; check SPACETRACK_IDENTITY and SPACETRACK_PASSWORD"
                )
            self._check(reply)
        self._logged_in = True

    def _check(self, reply: Reply) -> None:
        if reply.status == 429 or reply.says("violated your query rate limit"):
            self._connection.pause()
            raise self._connection.refusal(
                reply, "says that the account is over its rate limit; run again later"
            )
        if reply.status not in (200, 204) or _ERROR.match(reply.head):
            raise self._connection.refusal(reply)


def _batches(ids: Sequence[int], size: int) -> Iterator[Sequence[int]]:
    return (ids[start : start + size] for start in range(0, len(ids), size))
