"""Get uv, the program that installs the rest: the pinned version, checked by its hash."""

from __future__ import annotations

import base64
import contextlib
import copy
import hashlib
import html
import http.client
import io
import os
import re
import ssl
import urllib.error
import urllib.request
import zipfile
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urljoin, urlsplit

from atplanner_calc.language import _
from atplanner_calc.runtime.machine import PLATFORMS
from atplanner_calc.runtime.tasks import Task, damaged, offline

TIMEOUT_SECONDS = 30


class Route(NamedTuple):
    roots: Path
    proxies: dict[str, str]


def uv_version(lock: Path) -> str:
    return lock.read_text().partition("==")[2].split()[0]


def wheel_pattern(lock: Path, platform: str) -> str:
    return rf"uv-{re.escape(uv_version(lock))}-py3-none-{PLATFORMS[platform]}.*\.whl"


def _open(url: str, route: Route) -> Any:
    """LibreOffice's Python may know no certificates. Checking stays on, with our own roots."""
    parts = urlsplit(url)
    login, _at, host = parts.netloc.rpartition("@")
    request = urllib.request.Request(
        parts._replace(netloc=host).geturl(), headers={"Accept": "text/html, */*;q=0.1"}
    )
    if login:
        request.add_unredirected_header(
            "Authorization", "Basic " + base64.b64encode(unquote(login).encode()).decode()
        )
    spare = copy.deepcopy(request)
    try:
        return _opener(route, parts.hostname).open(request, timeout=TIMEOUT_SECONDS)
    except urllib.error.URLError as error:
        if not isinstance(error.reason, ssl.SSLCertVerificationError):
            raise
    context = ssl.create_default_context(cafile=str(route.roots))
    # A request that has been through a proxy remembers it, and so cannot be sent again.
    return _opener(route, parts.hostname, context).open(spare, timeout=TIMEOUT_SECONDS)


def _opener(route: Route, host: str | None, context: ssl.SSLContext | None = None) -> Any:
    is_direct = urllib.request.proxy_bypass_environment(host or "", route.proxies)  # type: ignore[attr-defined]
    proxies = urllib.request.ProxyHandler({} if is_direct else route.proxies)
    return urllib.request.build_opener(proxies, urllib.request.HTTPSHandler(context=context))


def _read(url: str, route: Route, task: Task, share: float) -> bytes:
    content = bytearray()
    try:
        with contextlib.closing(_open(url, route)) as response:
            size = int(response.headers.get("Content-Length", 0))
            while chunk := response.read(262_144):
                task.pause()
                content += chunk
                task.report(
                    _("Downloading the installer…"), share * len(content) / max(size, len(content))
                )
    except (OSError, http.client.HTTPException, ValueError) as error:
        raise offline() from error
    if len(content) < size:
        raise offline()
    return bytes(content)


def download_uv(index: str, pattern: str, route: Route, task: Task) -> bytes:
    page = index.rstrip("/") + "/uv/"
    links = re.findall(r'href="([^"#]+)', _read(page, route, task, 0.01).decode(errors="replace"))
    link = next((link for link in links if re.search(pattern, link)), None)
    if link is None:
        raise offline()
    return _read(urljoin(page, html.unescape(link)), route, task, 0.2)


def unpack_uv(wheel: bytes, lock: Path, target: Path) -> None:
    if f"sha256:{hashlib.sha256(wheel).hexdigest()}" not in lock.read_text():
        raise damaged()
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        member = next(
            name for name in archive.namelist() if re.search(r"scripts/uv(\.exe)?$", name)
        )
        partial = target.with_name("uv.part")
        partial.write_bytes(archive.read(member))
    partial.chmod(0o755)
    os.replace(partial, target)
