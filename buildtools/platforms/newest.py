"""The extension in the newest LibreOffice that Debian has."""

from __future__ import annotations

import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path
from typing import Sequence

from buildtools import environment, libreoffice, packs
from buildtools.environment import HOME, ROOT, BuildError
from buildtools.platforms import debian

LAST_RELEASE = "aceb0a0"
"""The commit that an upgrade is tried from."""
PLATFORM, PYTHON = "linux-x64", "/usr/bin/python3"


def _released() -> Path:
    """Return a folder with the last release's .oxt and pack, made by its own build.py."""
    folder = HOME / "platforms" / f"release-{LAST_RELEASE}"
    if not (folder / "dist" / f"atplanner-{PLATFORM}.zip").exists():
        with tempfile.TemporaryFile() as archive:
            if subprocess.run(
                ["git", "archive", LAST_RELEASE], cwd=ROOT, stdout=archive
            ).returncode:
                raise BuildError("Trying an upgrade needs a clone with the last release in it.")
            archive.seek(0)
            with tarfile.open(fileobj=archive) as files:
                files.extractall(folder)
        # Its pack must suit the Python inside, so it is given none of its own.
        no_python = "from buildtools import packs; packs._add_python = lambda *_: False"
        code = f"{no_python}; packs.make('{PLATFORM}')"
        for words in (["build.py"], ["-c", code]):
            if subprocess.run([str(environment.engine_python()), *words], cwd=folder).returncode:
                raise BuildError("The last release could not be built.")
    return folder / "dist"


def run(smoke: bool, tests: Sequence[str]) -> None:
    debian.set_up(
        "libreoffice",
        [*libreoffice.NEEDED, *libreoffice.FOR_TESTS, "ca-certificates"],
    )
    pack = packs.make(PLATFORM, HOME / "platforms", for_python=debian.PYTHON)
    source = debian.FOLDER / "src"
    debian.copy_source(source, pack, environment.build_extension())
    if not smoke and not tests:
        shutil.copytree(_released(), source / "dist" / "released")
    debian.run("soffice", "--version")
    home = "ATPLANNER_HOME=/src/dist/home"
    debian.run(home, PYTHON, "-m", "buildtools.platforms.calc_run")
    if not smoke:
        shutil.copytree(environment.packages_for(Path(PYTHON), "calc"), source / "dist" / "tools")
        engine = next(source.glob("dist/home/engine/env-*")).relative_to(debian.FOLDER)
        variables = "PYTHONPATH=/src/dist/tools", f"ATPLANNER_PYTHON=/{engine}/bin/python"
        debian.run(*variables, PYTHON, *libreoffice.PYTEST, *(tests or ["tests/calc"]), minutes=60)
