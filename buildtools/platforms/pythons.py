"""Pythons from conda-forge, for machines that cannot reach Python's usual publisher.

One is listed and mirrored the way that uv knows its own, so a pack gets it by the usual steps.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import tarfile
from pathlib import Path

from buildtools.environment import HOME, works
from buildtools.platforms.debian import Unavailable

_RELEASES = "https://github.com/astral-sh/python-build-standalone/releases/download"


def windows_python(version: str) -> Path:
    """Return a folder that holds all that this Python needs, with its libraries beside it."""
    folder = HOME / "platforms" / f"windows-python-{version}"
    if not (folder / "complete").exists():
        if not shutil.which("micromamba"):
            raise Unavailable("it needs micromamba, to fetch a Python for Windows")
        shutil.rmtree(folder, ignore_errors=True)
        create = ["micromamba", "create", "-qy", "-r", str(HOME / "platforms" / "mamba"), "-p"]
        if not works(
            *create, folder, "--platform", "win-64", "-c", "conda-forge", f"python={version}"
        ):
            raise Unavailable(f"conda-forge gave no Python {version} for Windows")
        for library in (folder / "Library" / "bin").glob("*.dll"):
            shutil.copy(library, folder)
        # To Windows, the `lib` that is made on Linux would be the same as `Lib`.
        for unused in ("lib", "bin", "Library", "include", "Tools", "Lib/test"):
            shutil.rmtree(folder / unused, ignore_errors=True)
        for symbols in folder.rglob("*.pdb"):
            symbols.unlink()
        (folder / "complete").touch()
    return folder


def mirror(python: Path) -> Path:
    """Return a folder with this Python 3.12 as an archive, and `pythons.json` that lists it."""
    folder = python.with_name(f"{python.name}-mirror")
    archive, listing = folder / "0" / "python.tar.gz", folder / "pythons.json"
    if not listing.exists():
        archive.parent.mkdir(parents=True, exist_ok=True)
        with tarfile.open(archive, "w:gz", compresslevel=1) as packed:
            packed.add(python, "python", filter=lambda m: None if "conda-meta" in m.name else m)
        patch = int(next(python.glob("conda-meta/python-3.12.*")).name.split("-")[1].split(".")[2])
        entry = {
            "name": "cpython",
            "major": 3,
            "minor": 12,
            "patch": patch,
            "prerelease": "",
            "os": "windows",
            "arch": {"family": "x86_64", "variant": None},
            "libc": "none",
            "url": f"{_RELEASES}/0/{archive.name}",
            "sha256": hashlib.sha256(archive.read_bytes()).hexdigest(),
            "variant": None,
        }
        listing.write_text(json.dumps({f"cpython-3.12.{patch}-windows-x86_64-none": entry}))
    return folder
