"""HTTP for both services: every request takes its turn, and none is retried or redirected."""

import contextlib
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO
from urllib.parse import quote, quote_plus, urlsplit
from urllib.request import getproxies

import httpx

from orbitlife._download.rate_limit import RateLimiter
from orbitlife._download.settings import Settings, is_loopback
from orbitlife._elements.identifiers import parse_norad_id
from orbitlife._elements.json_sets import json_messages
from orbitlife._elements.omm import KEYS
from orbitlife._errors import DownloadError, InputError, QueryError
from orbitlife._files.containers import BLOCK_BYTES
from orbitlife._files.text import decode, joined, printable
from orbitlife._version import __version__

MAX_REPLY_BYTES = 8 * 2**30
PAUSE_AFTER_REFUSAL_S = 15 * 60

# Space-Track can think for minutes before the first byte of a history.
_TIMEOUT = httpx.Timeout(30, read=600)
_IN_MEMORY_BYTES = 32 * 2**20
_HEAD_BYTES = 4096
# What a query gets that takes too long or gives too much.
_QUERY_FAULTS = (408, 413, 414, 500, 502, 504)
_PROXY_ADVICE = "check HTTPS_PROXY and ALL_PROXY, which should hold an address such as http://proxy:3128"

_ID_POSITION = KEYS.index("norad_cat_id")
_LABEL = "the reply"
# A query that fails halfway ends its list with an error, and its status is 200 all the same.
_TAIL_BYTES = 4096
_ERROR = re.compile(r'\{\s*"error"\s*:\s*"([^"]{0,200})', re.I)


@dataclass(frozen=True)
class Reply:
    """`head` is the start of the body as text, which is enough to recognise a refusal."""

    status: int
    head: str
    body: IO[bytes]

    def blocks(self) -> Iterator[bytes]:
        self.body.seek(0)
        return iter(lambda: self.body.read(BLOCK_BYTES), b"")

    def says(self, words: str) -> bool:
        return words.lower() in self.head.lower()


class Connection:
    def __init__(
        self,
        service: str,
        url: str,
        settings: Settings,
        limits: Mapping[int, int],
        secrets: Sequence[str] = (),
    ) -> None:
        self._service = service
        self._url = url
        self._scratch_folder = settings.archive
        self._secrets = {spell(secret) for secret in secrets for spell in (str, quote, quote_plus)}
        record = f"{service.lower()}-{hashlib.sha256(url.encode()).hexdigest()[:12]}.json"
        self._limiter = RateLimiter(service, settings.state_folder / record, limits)
        # A proxy named in the environment cannot reach this machine's loopback.
        self._may_use_proxy = not is_loopback(url)
        self.cookies: dict[str, str] = {}
        self._client: httpx.Client | None = None

    def close(self) -> None:
        if self._client is not None:
            self._client.close()

    @contextmanager
    def request(self, path: str, form: Mapping[str, str] | None = None) -> Iterator[Reply]:
        """GET, or POST if there is a form. The reply is complete, whatever its status."""
        self._limiter.take_turn()
        # The archive's disk, because the system's temporary folder is often too small for a history.
        with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES, dir=str(self._scratch_folder)) as body:
            status = self._receive(path, form, body)
            body.seek(0)
            yield Reply(status, body.read(_HEAD_BYTES).decode("utf-8-sig", "replace").strip(), body)

    def refusal(self, reply: Reply, cause: str = "did not answer with data") -> DownloadError:
        said = " ".join(re.sub(r"<[^<>]*>", " ", self._scrubbed(reply.head)).split())[:200]
        quoted = f": {printable(said)}" if said else ""
        kind = QueryError if reply.status in _QUERY_FAULTS else DownloadError
        return kind(f"{self._service} {cause} (HTTP {reply.status}{quoted})")

    def unusable(self, cause: str) -> DownloadError:
        return QueryError(f"{self._service}'s reply was not stored: {printable(self._scrubbed(cause))}")

    def pause(self) -> None:
        self._limiter.pause(PAUSE_AFTER_REFUSAL_S)

    def _receive(self, path: str, form: Mapping[str, str] | None, body: IO[bytes]) -> int:
        try:
            client = self._opened()
            client.cookies = httpx.Cookies(self.cookies)
            with client.stream("POST" if form else "GET", self._url + path, data=form) as response:
                self.cookies |= {cookie.name: cookie.value or "" for cookie in response.cookies.jar}
                for piece in response.iter_bytes():
                    body.write(piece)
                    if body.tell() > MAX_REPLY_BYTES:
                        raise self.unusable(f"it is past the limit of {MAX_REPLY_BYTES / 2**30:g} GiB")
                return response.status_code
        except httpx.ProxyError as error:
            raise DownloadError(
                f"the proxy did not let {self._service} be reached ({error}); {_PROXY_ADVICE}"
            ) from None
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            cause = self._scrubbed(str(error)) or type(error).__name__
            begun = isinstance(error, httpx.ReadTimeout | httpx.ReadError | httpx.RemoteProtocolError)
            if (
                not begun
                and self._may_use_proxy
                and getproxies().keys() & {urlsplit(self._url).scheme, "all"}
            ):
                cause += f"; a proxy is set, so {_PROXY_ADVICE}"
            kind = QueryError if begun else DownloadError
            raise kind(f"no complete reply from {self._service} at {self._url} ({cause})") from None

    def _opened(self) -> httpx.Client:
        if self._client is None:
            headers = {"User-Agent": f"orbitlife/{__version__}"}
            # The library's own messages are left out, since they can quote the proxy's password.
            try:
                self._client = httpx.Client(headers=headers, timeout=_TIMEOUT, trust_env=self._may_use_proxy)
            except ImportError:
                raise DownloadError(
                    "a SOCKS proxy is set, which needs `pip install 'httpx[socks]'`"
                ) from None
            except (ValueError, httpx.InvalidURL):
                raise DownloadError(f"the proxy's address cannot be used; {_PROXY_ADVICE}") from None
            except OSError:
                raise DownloadError(
                    "the certificates in SSL_CERT_FILE or SSL_CERT_DIR cannot be read"
                ) from None
        return self._client

    def _scrubbed(self, text: str) -> str:
        for secret in sorted(self._secrets, key=len, reverse=True):
            text = text.replace(secret, "***")
        return text


def objects_in(reply: Reply, connection: Connection) -> frozenset[int]:
    """The objects in a JSON list of OMM. A faulty set is let through, so that it costs no others."""
    ids = set()
    reply.body.seek(max(reply.body.seek(0, os.SEEK_END) - _TAIL_BYTES, 0))
    if broken_off := _ERROR.search(reply.body.read().decode("utf-8", "replace")):
        raise connection.unusable(f"it ends in an error: {broken_off[1]}")
    try:
        stated = {cells[_ID_POSITION] for _, cells in json_messages(decode(reply.blocks(), _LABEL), _LABEL)}
    except InputError as error:
        raise connection.unusable(error.cause) from None
    for text in stated:
        with contextlib.suppress(ValueError):
            ids.add(parse_norad_id(text))
    if stated and not ids:
        raise connection.unusable("its records have no catalogue numbers")
    return frozenset(ids)


def text_of(reply: Reply) -> str:
    return joined(decode(reply.blocks(), _LABEL), _LABEL)
