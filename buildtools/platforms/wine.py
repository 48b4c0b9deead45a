"""The set-up and the engine on Windows' Python, under Wine."""

from __future__ import annotations

import shutil
from typing import Sequence

from buildtools import packs
from buildtools.platforms import debian, here, pythons

DRIVE = debian.FOLDER / "root/.wine/drive_c"
_VARIABLES = (
    "USER=Núria Peña",  # an accent and a space, on purpose
    "WINEDEBUG=-all",
    "WINEDLLOVERRIDES=mscoree,mshtml,winedbg.exe=;ucrtbase=n,b",
    "XDG_RUNTIME_DIR=/tmp",
    r"UV_PYTHON_DOWNLOADS_JSON_URL=C:\src\dist\pythons.json",
)


def set_up() -> None:
    debian.check_machine()
    engine, office = pythons.windows_python("3.12"), pythons.windows_python("3.9")
    debian.set_up("wine", ["wine", "wine64"])
    if not (DRIVE / "LibreOffice").exists():
        debian.run(*_VARIABLES, "sh", "-c", "wine wineboot --init && wineserver --wait")
        # NumPy needs functions that Wine's own C runtime lacks.
        shutil.copy(engine / "ucrtbase.dll", DRIVE / "windows/system32")
        shutil.copytree(office, DRIVE / "LibreOffice")  # as in LibreOffice 24.8
    mirror = pythons.mirror(engine)
    variables = {
        "UV_PYTHON_INSTALL_MIRROR": mirror.as_uri(),
        "UV_PYTHON_DOWNLOADS_JSON_URL": str(mirror / "pythons.json"),
    }
    pack = packs.make("windows-x64", mirror.parent, variables)
    debian.copy_source(DRIVE / "src", pack, mirror / "pythons.json")


def run(smoke: bool, tests: Sequence[str]) -> None:
    set_up()
    here.lay_out(DRIVE / "src" / "dist", smoke, "windows-x64")
    words = [r"C:\LibreOffice\python.exe", f"C:/src/{here.SCRIPT}"]
    words += [] if smoke else ["--test", *tests]
    debian.run(*_VARIABLES, "wine", *words, minutes=8 if smoke else 60)
