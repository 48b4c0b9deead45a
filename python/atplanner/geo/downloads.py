"""Find and fetch a city's or a region's map file from a public provider."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlsplit

from atplanner.core import user_dirs
from atplanner.core.diagnostics import MapError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.geo import web
from atplanner.workbook.names import nearest, squash

PROVIDERS = (
    "https://download.bbbike.org/osm/bbbike/{name}/{name}.osm.pbf",
    "https://download.geofabrik.de/index-v1-nogeom.json",
)
"""A pattern with `{name}`, as for BBBike's cities, or else an index like Geofabrik's."""
MOST_OFFERED = 5


@dataclass(frozen=True)
class Extract:
    name: str
    url: str
    size: int
    """In bytes, or 0 if the provider does not tell."""


def find_extracts(region: str, providers: list[str], options: Options) -> list[Extract]:
    """Fail only if nothing is found and some provider could not be asked."""
    found, failures = [], []
    for provider in providers:
        client = web.Client(provider, options.halt, personal=False)
        try:
            for name, url in _candidates(client, provider, region).items():
                with client.open(url, method="HEAD") as response:
                    found.append(Extract(name, url, int(response.headers.get("Content-Length", 0))))
        except MapError as error:
            failures += [] if getattr(error, "status", 0) == 404 else [error]
    if failures and not found:
        raise failures[0]
    return found


def _candidates(client: web.Client, provider: str, region: str) -> dict[str, str]:
    if "{name}" in provider:
        plain = "".join(c for c in unicodedata.normalize("NFKD", region.title()) if c.isalnum())
        return {region: provider.replace("{name}", quote(plain))}
    try:
        entries = [feature["properties"] for feature in client.json(provider)["features"]]
        urls = {str(entry["name"]): str(entry["urls"]["pbf"]) for entry in entries}
    except (LookupError, TypeError):
        raise web.garbled(provider) from None
    names = sorted((name for name in urls if squash(region) in squash(name)), key=len)
    return {
        name: urls[name]
        for name in names[:MOST_OFFERED] or filter(None, [nearest(region, urls, 0.7)])
    }


def download(extract: Extract, options: Options) -> Path:
    stem = re.sub(r"[^\w-]", "_", Path(urlsplit(extract.url).path).name.partition(".")[0])
    target = user_dirs.data() / f"{stem}.osm.pbf"
    partial, client = target.with_suffix(".part"), web.Client(extract.url, options.halt, False)
    options.announce(_("Downloading the map…"), None)
    try:
        with client.open(extract.url) as response, partial.open("wb") as file:
            size = int(response.headers.get("Content-Length", 0))
            while (chunk := response.read1(262_144)) and not options.halt.is_set():
                file.write(chunk)
                options.advance(file.tell() / max(size, file.tell()))
            if options.halt.is_set() or file.tell() < size:
                raise ConnectionAbortedError
        partial.replace(target)
    except web.FAILURES as error:
        text = _(
            "The download broke off ({cause}). Check the connection and the free disk space, and "
            "try again."
        )
        raise MapError(
            text.format(cause=getattr(error, "strerror", None) or type(error).__name__)
        ) from None
    finally:
        partial.unlink(missing_ok=True)
    return target
