"""The set-up and the engine on this very computer, be it Windows or a Mac."""

from __future__ import annotations

import shutil
import sys
import zipfile
from pathlib import Path
from typing import Sequence

from atplanner_calc.runtime.machine import platform_name
from buildtools import environment, packs
from buildtools.environment import DIST, HOME

SCRIPT = "buildtools/platforms/engine_run.py"
_TOOLS = (
    "babel",
    "hatchling",
    "hypothesis",
    "markdown-it-py",
    "openpyxl",
    "pip",
    "pytest",
    "pytest-xdist",
)


def lay_out(dist: Path, smoke: bool, platform: str) -> None:
    """Put there what `engine_run.py` needs beside the pack."""
    shutil.rmtree(dist / "extension", ignore_errors=True)
    with zipfile.ZipFile(environment.build_extension()) as extension:
        extension.extractall(dist / "extension")
    if not smoke:
        target = ["--python-platform", packs.TARGETS[platform][0], "--python-version", "3.12"]
        environment.uv(
            "pip", "install", "-c", "locks/dev.txt", *target, "--target", dist / "tools", *_TOOLS
        )


def run(smoke: bool, tests: Sequence[str]) -> None:
    packs.make(platform_name())
    lay_out(DIST, smoke, platform_name())
    words = [] if smoke else ["--test", *tests]
    environment.call(sys.executable, SCRIPT, *words, ATPLANNER_HOME=str(HOME / "Núria Peña"))
