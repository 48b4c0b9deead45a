"""Failures on the Calc side, in words for the user."""

from __future__ import annotations

import contextlib
import os
import traceback
from pathlib import Path
from typing import Iterator

from atplanner_calc.language import _


class Refusal(Exception):
    """Its text says what stands in the way, and what to do."""


@contextlib.contextmanager
def passed_over() -> Iterator[None]:
    """For a comfort that nobody has asked for. Its failure is shown only to a developer."""
    try:
        yield
    except Exception as error:
        explain(error)


def explain(error: BaseException) -> str:
    """Name the place of an unforeseen error, but not its text, which might quote an address."""
    if isinstance(error, Refusal):
        return str(error)
    if os.environ.get("ATPLANNER_DEBUG"):
        traceback.print_exc()
    while error.__context__:  # a UNO exception cannot pass a context manager as itself
        error = error.__context__
    frames = traceback.extract_tb(error.__traceback__)[:-4:-1]
    places = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    text = _("AT Planner made a mistake of its own. Nothing was changed. Please report: {detail}")
    return text.format(detail=f"{type(error).__name__}, {places}")
