"""Find or install LibreOffice, and the Python that can talk to it."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from buildtools import environment
from buildtools.environment import BuildError, install_system_packages, works

NEEDED = [
    "libreoffice-calc",
    "libreoffice-gtk3",
    "python3-uno",
    "fonts-dejavu-core",
    "fonts-liberation",
]
FOR_TESTS = [
    "xvfb",
    "openbox",
    "xdotool",
    "imagemagick",
    "poppler-utils",
    "git",
    "zbar-tools",
    "libreoffice-l10n-ca",
    "libreoffice-l10n-es",
    "fonts-lohit-deva",
    "fonts-lohit-guru",
    "fonts-tlwg-loma-otf",
    "fonts-wqy-microhei",
    "pango1.0-tools",
]
FOR_BROWSER = ["chromium"]
PYTEST = ["-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", "--confcutdir", "tests/calc"]
_ELSEWHERE = "Install LibreOffice 7.4 or later from https://www.libreoffice.org/download/ first."


def program_folder() -> Path | None:
    usual = (
        shutil.which("soffice") or "",
        "/Applications/LibreOffice.app/Contents/MacOS/soffice",
        os.path.join(os.environ.get("PROGRAMFILES", ""), "LibreOffice", "program", "soffice.exe"),
    )
    return next((Path(path).resolve().parent for path in usual if os.path.isfile(path)), None)


def _uno_python() -> Path | None:
    folder = program_folder()
    if folder is None:
        return None
    bundled = (folder / "python", folder / "python.exe", folder.parent / "Resources" / "python")
    pythons = (*bundled, Path("/usr/bin/python3"), Path(sys.executable))
    return next((python for python in pythons if works(python, "-c", "import uno")), None)


def set_up(for_tests: bool = False) -> Path:
    """Return a Python that can import uno."""
    folder = program_folder()
    has_calc = folder and any(folder.parent.glob("*/*sclo.*"))
    if not has_calc or not _uno_python():
        install_system_packages(NEEDED, _ELSEWHERE)
    if for_tests and shutil.which("apt-get"):
        install_system_packages(NEEDED + FOR_TESTS + FOR_BROWSER, _ELSEWHERE)
    python = _uno_python()
    if python is None:
        raise BuildError("LibreOffice's Python support is missing. Install it, and try again.")
    return python


def drive(module: str, *arguments: str, on_screen: bool = False) -> None:
    """Build the extension, and run a module that drives LibreOffice with it."""
    python, engine = set_up(on_screen), str(environment.engine_python())
    environment.build_extension()
    environment.call(python, "-m", module, *arguments, ATPLANNER_PYTHON=engine)
