"""All that is published for a version: the extension, its packs, their checksums and the feed."""

from __future__ import annotations

import hashlib
import re
import shutil
import zipfile
from pathlib import Path
from typing import Sequence
from urllib.parse import urlsplit
from xml.sax.saxutils import quoteattr

from buildtools import packs
from buildtools.environment import BuildError
from buildtools.oxt.archive import zipped

FEED = "atplanner.update.xml"
_FEED = """<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/update/2006"
             xmlns:xlink="http://www.w3.org/1999/xlink">
  <identifier value="org.atplanner"/>
  <version value={version}/>
  <update-download><src xlink:href={url}/></update-download>
</description>
"""


def make(extension: Path, address: str, platforms: Sequence[str], folder: Path) -> Path:
    """`address` is where the folder's files will be served. LibreOffice asks it for updates."""
    parts, address = urlsplit(address), address.rstrip("/")
    if not (parts.scheme == "https" and parts.hostname):
        raise BuildError("LibreOffice runs what it gets from there, so the address needs https://")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    with zipfile.ZipFile(extension) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    description = files["description.xml"].decode()
    version = re.findall(r'<version value="(.*?)"', description)[0]
    link = f"<update-information><src xlink:href={quoteattr(f'{address}/{FEED}')}/>"
    linked = description.replace("</description>", f"  {link}</update-information>\n</description>")
    (folder / extension.name).write_bytes(zipped({**files, "description.xml": linked.encode()}))
    feed = _FEED.format(version=quoteattr(version), url=quoteattr(f"{address}/{extension.name}"))
    (folder / FEED).write_text(feed, "utf-8")
    for platform in platforms:
        packs.make(platform, folder, needs_python=True)
    sums = (
        f"{hashlib.sha256(f.read_bytes()).hexdigest()}  {f.name}\n"
        for f in sorted(folder.iterdir())
    )
    (folder / "SHA256SUMS").write_bytes("".join(sums).encode())
    return folder
