"""This computer: its platform, the user's folder, and their settings for the network."""

from __future__ import annotations

import configparser
import contextlib
import os
import platform
import subprocess
import sys
import urllib.request
from pathlib import Path

PLATFORMS = {
    "windows-x64": "win_amd64",
    "macos-arm64": "macosx.*arm64",
    "macos-x64": "macosx.*x86_64",
    "linux-x64": "manylinux.*x86_64",
    "linux-arm64": "manylinux.*aarch64",
}
"""With the pattern of uv's wheel for each."""
NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_LEAKED = (
    "PYTHON",
    "URE_BOOTSTRAP",
    "UNO_PATH",
    "LD_LIBRARY_PATH",
    "DYLD_",
    "VIRTUAL_ENV",
    "CONDA_PREFIX",
)


def platform_name() -> str:
    """Ask the machine, because LibreOffice may be 32-bit or emulated. Windows on ARM runs x64."""
    system = platform.system()
    if system == "Windows":
        return "windows-x64"
    is_arm = platform.machine() in ("arm64", "aarch64") or "ARM64" in platform.version()
    return f"{'macos' if system == 'Darwin' else 'linux'}-{'arm64' if is_arm else 'x64'}"


def home() -> Path:
    """Short, and outside the extension, whose own path takes half of what Windows allows."""
    if os.environ.get("ATPLANNER_HOME"):
        return Path(os.environ["ATPLANNER_HOME"], "engine")
    usual = {"win32": "AppData/Local", "darwin": "Library/Application Support"}.get(sys.platform)
    stated = os.environ.get("LOCALAPPDATA" if usual else "XDG_DATA_HOME")
    return Path(stated or Path.home() / (usual or ".local/share"), "atplanner", "engine")


def program(environment: Path, name: str = "python") -> Path:
    return (
        environment / "Scripts" / f"{name}.exe" if os.name == "nt" else environment / "bin" / name
    )


def clean_environment() -> dict[str, str]:
    """LibreOffice sets these for its own Python, and they would break any other."""
    return {name: value for name, value in os.environ.items() if not name.startswith(_LEAKED)}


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


def uv_environment() -> dict[str, str]:
    """uv reads neither pip's index nor the system's proxies and certificates unless told to."""
    variables = {f"{kind.upper()}_PROXY": url for kind, url in urllib.request.getproxies().items()}
    variables.update({"UV_DEFAULT_INDEX": own_index()} if own_index() else {}, UV_SYSTEM_CERTS="1")
    # pyenv's shims hide the versions that are not selected.
    hidden = sorted(
        Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob("versions/3.*/bin")
    )
    folders = [*map(str, hidden), *os.environ.get("PATH", "").split(os.pathsep)]
    # LibreOffice's own Python must never be started, and macOS's stub would ask to install Xcode.
    barred = ("libreoffice", "/usr/bin") if sys.platform == "darwin" else ("libreoffice",)
    path = os.pathsep.join(f for f in folders if not any(word in f.lower() for word in barred))
    return {**clean_environment(), **variables, "PATH": path}


def command_for(python: Path, source: Path, module: str) -> list[str]:
    """The engine's code comes with the extension, so the two always match."""
    code = f"import sys; sys.path.insert(0, sys.argv[1]); import atplanner.commands.{module} as m"
    return [str(python), "-I", "-c", f"{code}; m.main()", str(source)]
