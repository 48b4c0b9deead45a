"""The user's settings for the network, in the form that urllib, uv and the engine all take."""

from __future__ import annotations

import configparser
import contextlib
import os
import re
import sys
import urllib.request
from pathlib import Path
from typing import Mapping

from atplanner_calc.runtime.machine import clean_environment


def proxies(typed: Mapping[str, str] | None = None) -> dict[str, str]:
    """Return the system's proxies by scheme, and under `no` the hosts that need none.

    Those that were `typed` into LibreOffice come first. On Windows, Python 3.8 puts https:// before
    a plain proxy, and uv would then speak TLS to it. urllib never does, so plain is what works.
    """
    found = {**urllib.request.getproxies(), **(typed or {})}
    return {
        kind: url if kind == "no" else re.sub(r"^(?:https://|(?!\w+://))", "http://", url)
        for kind, url in found.items()
        if url and kind in ("http", "https", "all", "no")
    }


def environment(typed: Mapping[str, str] | None = None) -> dict[str, str]:
    """Return the variables for a program of ours. Each proxy stands once, whatever its case."""
    wanted = {f"{kind.upper()}_PROXY": url for kind, url in proxies(typed).items()}
    kept = {name: text for name, text in clean_environment().items() if name.upper() not in wanted}
    return {**kept, **wanted}


def own_index() -> str:
    """Return the package index that the user has set for uv or pip, if any."""
    for name in ("UV_DEFAULT_INDEX", "UV_INDEX_URL", "PIP_INDEX_URL"):
        if os.environ.get(name):
            return os.environ[name]
    user, settings = Path.home(), configparser.RawConfigParser()
    windows = (
        Path(os.environ.get(name, user), "pip", "pip.ini") for name in ("PROGRAMDATA", "APPDATA")
    )
    folders = (
        user / ".pip",
        user / "Library/Application Support/pip",
        Path(os.environ.get("XDG_CONFIG_HOME", user / ".config"), "pip"),
    )
    files = [
        "/etc/pip.conf",
        *windows,
        *(f / "pip.conf" for f in folders),
        os.environ.get("PIP_CONFIG_FILE", ""),
    ]
    with contextlib.suppress(configparser.Error, ValueError):
        settings.read(map(str, files))
    return settings.get(
        "install", "index-url", fallback=settings.get("global", "index-url", fallback="")
    )


def uv_environment(typed: Mapping[str, str] | None = None) -> dict[str, str]:
    """uv reads neither pip's index nor the system's proxies and certificates unless told to."""
    variables = environment(typed)
    variables.update({"UV_DEFAULT_INDEX": own_index()} if own_index() else {}, UV_SYSTEM_CERTS="1")
    # pyenv's shims hide the versions that are not selected.
    hidden = sorted(
        Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob("versions/3.*/bin")
    )
    folders = [*map(str, hidden), *os.environ.get("PATH", "").split(os.pathsep)]
    # LibreOffice's own Python must never be started, and macOS's stub would ask to install Xcode.
    barred = ("libreoffice", "/usr/bin") if sys.platform == "darwin" else ("libreoffice",)
    path = os.pathsep.join(f for f in folders if not any(word in f.lower() for word in barred))
    return {**variables, "PATH": path}
