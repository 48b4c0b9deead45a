"""What the engine's two entry points do before and around their work."""

from __future__ import annotations

import io
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from atplanner.core.i18n import _


def use_one_blas_thread() -> None:
    """Our arrays are small, and BLAS's idle threads would take a core from the search."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def write_utf8() -> None:
    """Into a file or a pipe, Python on Windows would write cp1252."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


@contextmanager
def guarded_output() -> Iterator[TextIO]:
    """Yield standard output, and send whatever the solvers' own code prints to standard error."""
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace") as output:
        os.dup2(2, 1)
        try:
            yield output
        finally:
            sys.stdout.flush()
            os.dup2(output.fileno(), 1)


def private_input() -> TextIO:
    """Take standard input for one thread to wait on. On Windows that wait would block imports."""
    incoming = os.fdopen(os.dup(0), encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    return incoming


def our_fault(error: BaseException) -> str:
    """Name the place in our code, but not the error's text, which might quote someone's address."""
    if isinstance(error, MemoryError):
        return _("The computer ran out of memory. Close other programs, or plan fewer rows.")
    frames = [f for f in traceback.extract_tb(error.__traceback__) if "atplanner" in f.filename]
    places = " < ".join(f"{Path(f.filename).name}:{f.lineno}" for f in frames[:-4:-1])
    text = _("AT Planner made a mistake of its own. Nothing was changed. Please report: {detail}")
    return text.format(detail=f"{type(error).__name__}, {places}")
