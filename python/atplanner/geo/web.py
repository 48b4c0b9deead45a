"""Requests to outside servers: named, paced, patient with 429, and never without an end."""

from __future__ import annotations

import http.client
import json
import ssl
import threading
import time
import urllib.error
import urllib.request
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import certifi

from atplanner.core.diagnostics import MapError
from atplanner.core.i18n import _
from atplanner.core.version import __version__

TIMEOUT_SECONDS, PACE_SECONDS, TRIES = 20.0, 1.0, 5
LONGEST_WAIT_SECONDS, MOST_BYTES = 120, 50_000_000
SLOW_HOSTS = {"router.project-osrm.org": 10.0, "routing.openstreetmap.de": 10.0}
"""These allow six tables a minute."""
FAILURES = (OSError, http.client.HTTPException, ValueError)


class Refused(MapError):
    """The server answered with an error status."""

    def __init__(self, host: str, status: int, body: str) -> None:
        text = _("{server} refused the request (HTTP {status}). Check its address, or try later.")
        super().__init__(text.format(server=host, status=status))
        self.status, self.body = status, body


class _SameServer(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *arguments: Any) -> urllib.request.Request | None:
        """Consent was given for one server, so it may not pass addresses on to another."""
        before, after = urlsplit(arguments[0].full_url), urlsplit(arguments[-1])
        return super().redirect_request(*arguments) if before[:2] == after[:2] else None


@cache
def _trust() -> ssl.SSLContext:
    """The system's roots, which a firm's proxy needs, and Mozilla's, which an old system lacks."""
    context = ssl.create_default_context()
    context.load_verify_locations(cadata=certifi.contents())
    return context


def is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return (
            parts.scheme in ("http", "https") and bool(parts.hostname) and "@" not in parts.netloc
        )
    except ValueError:
        return False


def unreachable(host: str, error: BaseException) -> MapError:
    text = _("{server} did not answer ({cause}). Check the internet connection, and try again.")
    cause = getattr(error, "reason", error)
    return MapError(
        text.format(server=host, cause=getattr(cause, "strerror", None) or type(cause).__name__)
    )


def garbled(url: str) -> MapError:
    text = _("The answer from {server} cannot be understood. Check its address and its type.")
    return MapError(text.format(server=urlsplit(url).netloc))


class Client:
    def __init__(self, url: str, halt: threading.Event, personal: bool = True) -> None:
        self.url, self.host, self.halt = url.rstrip("/"), urlsplit(url).netloc, halt
        secure = urllib.request.HTTPSHandler(context=_trust())
        self._opener = urllib.request.build_opener(secure, *([_SameServer] if personal else []))
        self._pace, self._ready = SLOW_HOSTS.get(self.host, PACE_SECONDS) * personal, 0.0

    def open(
        self,
        url: str,
        body: Any = None,
        method: str | None = None,
        more: Mapping[str, str] | None = None,
    ) -> Any:
        if not is_web_address(url):
            raise garbled(self.url)
        headers = {"User-Agent": f"AT-Planner/{__version__} (LibreOffice extension for charities)"}
        headers |= {} if body is None else {"Content-Type": "application/json"}
        headers |= more or {}
        data = None if body is None else json.dumps(body).encode()
        for attempt in range(1, TRIES + 1):
            if self.halt.wait(max(0, self._ready - time.monotonic())):
                raise MapError(_("Stopped. What was fetched so far is kept."))
            self._ready = time.monotonic() + self._pace
            try:
                return self._opener.open(
                    urllib.request.Request(url, data, headers, method=method),
                    timeout=TIMEOUT_SECONDS,
                )
            except urllib.error.HTTPError as error:
                with error:
                    asked = error.headers.get("Retry-After", "")
                    wait = float(asked) if asked.isdigit() else PACE_SECONDS * 2**attempt
                    if (
                        error.code not in (429, 503)
                        or attempt == TRIES
                        or wait > LONGEST_WAIT_SECONDS
                    ):
                        raise Refused(
                            self.host, error.code, self._read(error).decode(errors="replace")
                        ) from None
                self._ready = max(self._ready, time.monotonic() + wait)
            except FAILURES as error:
                raise unreachable(self.host, error) from None
        raise AssertionError("the last try returns or raises")

    def _read(self, response: Any) -> bytes:
        """A server that drips its answer must not hold us for ever either."""
        content, deadline = bytearray(), time.monotonic() + 3 * TIMEOUT_SECONDS
        try:
            while chunk := response.read1(65_536):
                content += chunk
                if time.monotonic() > deadline or len(content) > MOST_BYTES:
                    raise TimeoutError
        except FAILURES as error:
            raise unreachable(self.host, error) from None
        return bytes(content)

    def read(self, url: str, body: Any = None, more: Mapping[str, str] | None = None) -> bytes:
        with self.open(url, body, more=more) as response:
            return self._read(response)

    def json(self, url: str, body: Any = None, more: Mapping[str, str] | None = None) -> Any:
        content = self.read(url, body, more)
        try:
            return json.loads(content)
        except ValueError:
            raise garbled(url) from None
