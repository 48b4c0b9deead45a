"""The developer's environment in `.env`: uv, a Python for the engine, and the locked packages."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from functools import lru_cache
from pathlib import Path

from atplanner_calc.runtime.machine import program
from atplanner_calc.runtime.network import uv_environment

ROOT = Path(__file__).resolve().parents[1]
HOME, DIST, LOCKS = ROOT / ".env", ROOT / "dist", ROOT / "locks"
EXTENSION = DIST / "atplanner.oxt"
SOURCE_PATH = os.pathsep.join(str(ROOT / folder) for folder in ("python", "tests", ""))
WITH_MAPS, WITHOUT_MAPS = ">=3.12,<3.14", ">=3.11,<3.14"


class BuildError(Exception):
    """A step failed. The text says what to do."""


def call(*command: str | Path, **variables: str) -> None:
    words = [str(word) for word in command]
    if subprocess.run(words, cwd=ROOT, env={**os.environ, **variables}).returncode:
        raise BuildError("This step failed: " + " ".join(words))


def works(*command: str | Path) -> bool:
    try:
        return not subprocess.run([str(word) for word in command], capture_output=True).returncode
    except OSError:
        return False


def install_system_packages(packages: list[str], elsewhere: str) -> None:
    """Install what is missing on Debian or Ubuntu. On other systems, fail with `elsewhere`."""
    if not shutil.which("apt-get"):
        raise BuildError(elsewhere)
    query = ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n", *packages]
    listed = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    missing = [package for package in packages if f"{package} installed" not in listed]
    if missing:
        print("Installing", ", ".join(missing), flush=True)
        apt = [*(["sudo"] if os.geteuid() else []), "env", "DEBIAN_FRONTEND=noninteractive"]
        apt += ["apt-get", "-qq", "-o", "DPkg::Lock::Timeout=300"]
        works(*apt, "update")  # one dead source need not stop the installation
        call(*apt, "install", "--yes", "--no-install-recommends", *missing)


def _stamp(folder: Path, lock: Path) -> Path:
    """Return the file whose presence says that this folder holds exactly this lock."""
    return folder / f"locked-{hashlib.sha256(lock.read_bytes()).hexdigest()[:16]}"


@lru_cache(maxsize=None)
def _uv() -> Path:
    folder, lock = HOME / "uv", LOCKS / "uv.txt"
    if not (_stamp(folder, lock).exists() and works(program(folder, "python"), "-V")):
        if not works(sys.executable, "-c", "import ensurepip"):
            install_system_packages(["python3-venv"], "This Python lacks the venv module.")
        call(sys.executable, "-m", "venv", "--clear", folder)
        call(
            program(folder, "python"), "-m", "pip", "install", "-q", "--require-hashes", "-r", lock
        )
        _stamp(folder, lock).touch()
    return program(folder, "uv")


def uv(*arguments: str | Path, capture: bool = False, **more: str) -> str:
    words = [
        str(word) for word in (_uv(), "--quiet" if not capture else "--no-progress", *arguments)
    ]
    variables = {**uv_environment(), **more}
    done = subprocess.run(words, cwd=ROOT, env=variables, capture_output=capture, text=True)
    if done.returncode:
        raise BuildError("This step failed: " + " ".join(words))
    return done.stdout or ""


def pip(*arguments: str | Path) -> None:
    call(program(_uv().parents[1]), "-m", "pip", "-qq", *arguments)


def engine_python(name: str = "dev") -> Path:
    """Return a Python with the engine's packages, and the tools (`dev`) or rivals (`peers`)."""
    folder, lock = HOME / name, LOCKS / f"{name}.txt"
    python = program(folder, "python")
    if not (_stamp(folder, lock).exists() and works(python, "-V")):
        print("Setting up the environment in .env", flush=True)
        try:
            uv("venv", "--clear", "--python", WITH_MAPS, folder)
        except BuildError:
            print("Python 3.12 cannot be had, so map files will not work.", flush=True)
            uv("venv", "--clear", "--python", WITHOUT_MAPS, folder)
        uv("pip", "sync", "--python", python, "--require-hashes", "--compile-bytecode", lock)
        _stamp(folder, lock).touch()
    return python


def packages_for(python: Path, name: str) -> Path:
    """Return a folder with a lock's packages, for a Python that is not ours to change."""
    folder, lock = HOME / name, LOCKS / f"{name}.txt"
    if not _stamp(folder, lock).exists():
        uv("pip", "sync", "--python", python, "--require-hashes", "--target", folder, lock)
        _stamp(folder, lock).touch()
    return folder


def run_module(module: str, environment: str = "dev", *arguments: str) -> None:
    call(engine_python(environment), "-m", module, *arguments, PYTHONPATH=SOURCE_PATH)


def build_extension() -> Path:
    run_module("buildtools.oxt.package")
    return EXTENSION
