"""Work with osmium and Valhalla, whose compiled code handles files its own way.

osmium runs in a child process: it keeps files open, which on Windows stops a folder from being
renamed, and it gives its memory back only by ending.
"""

from __future__ import annotations

import contextlib
import json
import locale
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from atplanner.solving.children import NO_WINDOW, python_running

UNREADABLE, NO_ROADS, UNSORTED = 3, 4, 5
"""Exit statuses of the child."""


def open_paths_as_utf8() -> None:
    """On Windows both libraries open a path through the C locale, but hand it UTF-8."""
    if sys.platform == "win32":
        with contextlib.suppress(locale.Error):  # before Windows 10 1803
            locale.setlocale(locale.LC_CTYPE, ".UTF-8")


def run(
    command: Sequence[str | Path],
    folder: Path,
    tick: Callable[[], None],
    variables: Mapping[str, str] | None = None,
) -> int:
    """Run a program in this folder, until it ends or `tick` raises. Return its exit status."""
    silent = subprocess.DEVNULL
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**os.environ, **(variables or {})},
        stdin=subprocess.PIPE,
        stdout=silent,
        stderr=None if os.environ.get("ATPLANNER_DEBUG") else silent,
        creationflags=NO_WINDOW,
    ) as process:
        try:
            while process.poll() is None:
                tick()
                time.sleep(0.02)
        finally:
            process.kill()
    return process.returncode


def in_child(job: str, path: Path, folder: Path, tick: Callable[[], None], *more: Any) -> int:
    """Call a function of `extraction`, which writes what it finds into the folder."""
    order = json.dumps([job, str(path.absolute()), *more])
    return run([*python_running(__name__, "serve"), order], folder, tick)


def serve() -> None:
    """The child's side. It ends with its parent, whose death closes the pipe."""
    from atplanner.geo.mapfile import extraction

    parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # on Windows, waiting on it would block imports
    threading.Thread(target=lambda: os.read(parent, 1) or os._exit(1), daemon=True).start()
    open_paths_as_utf8()
    job, path, *more = json.loads(sys.argv[2])
    try:
        os._exit(0 if getattr(extraction, job)(Path(path), *more) else NO_ROADS)
    except extraction.Unsorted:
        os._exit(UNSORTED)
    except RuntimeError as error:  # osmium's word for a file that it cannot parse
        os._exit(UNSORTED if re.search("order|sorted", str(error)) else UNREADABLE)
