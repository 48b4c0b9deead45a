"""The commands that need no engine."""

from __future__ import annotations

from typing import Any

import unohelper

from atplanner_calc import ROOT
from atplanner_calc.language import language
from atplanner_calc.libreoffice import create, properties


def new() -> None:
    _open_copy("templates/AT Planner")


def example() -> None:
    _open_copy("examples")


def _open_copy(folder: str) -> Any:
    url = unohelper.systemPathToFileUrl(str(ROOT / folder / f"{language()}.ots"))
    return create("frame.Desktop").loadComponentFromURL(
        url, "_default", 0, properties(AsTemplate=True)
    )
