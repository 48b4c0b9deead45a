"""Fetch a map file. A broken download goes on where it stopped, and a damaged one is not kept."""

from __future__ import annotations

import contextlib
import hashlib
import re
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from atplanner.core import user_dirs
from atplanner.core.diagnostics import MapError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo import web
from atplanner.geo.providers.extracts import Extract


def download(extract: Extract, options: Options) -> Path:
    *_folders, folder, name = ["", *urlsplit(extract.url).path.split("/")]
    stem = re.sub(r"[^\w-]", "_", name.partition(".")[0])
    # Two Georgias have one file name.
    stem = stem if folder in ("", stem) else re.sub(r"[^\w-]", "_", folder) + "-" + stem
    target, client = (
        user_dirs.data() / f"{stem}.osm.pbf",
        web.Client(extract.url, options.halt, False),
    )
    partial, edition = target.with_suffix(".part"), target.with_suffix(".edition")
    options.announce(_("Downloading the map…"), None)
    try:
        _fetch(client, extract.url, partial, edition, options)
    except web.FAILURES as error:
        text = _(
            "The download broke off ({cause}). Check the connection and the free disk space, and "
            "try again."
        ).format(cause=getattr(error, "strerror", None) or type(error).__name__)
        if edition.exists():
            raise MapError(f"{text} {_('It will go on where it stopped.')}") from None
        partial.unlink(missing_ok=True)
        raise MapError(text) from None
    expected = _checksum(client, extract.url, name)
    edition.unlink(missing_ok=True)
    with partial.open("rb") as file:
        found = hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()
    if expected and expected != found:
        partial.unlink()
        raise MapError(_("The map was damaged on the way, so it was not kept. Try again."))
    return partial.replace(target)


def _fetch(client: web.Client, url: str, partial: Path, edition: Path, options: Options) -> None:
    """`edition` names the version that was begun. A server with a newer one sends it whole."""
    # Asking for the last byte again keeps the range valid when nothing else is missing.
    start = max(0, partial.stat().st_size - 1) if partial.exists() and edition.exists() else 0
    asked = {"Range": f"bytes={start}-", "If-Range": edition.read_text()} if start else {}
    try:
        response = client.open(url, more=asked)
    except web.Refused as error:
        if error.status != 416:
            raise
        response = client.open(url)
    goes_on = response.headers.get("Content-Range", "").startswith(f"bytes {start}-") and start
    with response, partial.open("r+b" if goes_on else "wb") as file:
        tag = response.headers.get("ETag", "W/")
        stamp = response.headers.get("Last-Modified") if tag.startswith("W/") else tag
        edition.write_text(stamp) if stamp else edition.unlink(missing_ok=True)
        size = file.seek(start if goes_on else 0) + int(response.headers.get("Content-Length", 0))
        while (chunk := response.read1(262_144)) and not options.halt.is_set():
            file.write(chunk)
            options.advance(file.tell() / max(size, file.tell()))
        if options.halt.is_set() or file.tell() < size:
            raise ConnectionAbortedError


def _checksum(client: web.Client, url: str, name: str) -> str:
    """Geofabrik has one beside each file, and BBBike a list in each folder."""
    for listing, names in ((f"{url}.md5", r"\S*"), (urljoin(url, "CHECKSUM.txt"), re.escape(name))):
        with contextlib.suppress(MapError):
            text = client.read(listing).decode(errors="replace")
            if found := re.search(rf"(?m)^([0-9a-f]{{32}})[ *]*{names}\s*$", text):
                return found[1]
    return ""
