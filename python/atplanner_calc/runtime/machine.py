"""This computer: its platform, the user's folder, and how to start our programs on it."""

from __future__ import annotations

import os
import platform
import subprocess
import sys
from pathlib import Path

PLATFORMS = {
    "windows-x64": "win_amd64",
    "macos-arm64": "macosx.*arm64",
    "macos-x64": "macosx.*x86_64",
    "linux-x64": "manylinux.*x86_64",
    "linux-arm64": "manylinux.*aarch64",
}
"""With the pattern of uv's wheel for each."""
PYTHON_KINDS = {
    "windows-x64": "windows-x86_64-none",
    "macos-arm64": "macos-aarch64-none",
    "macos-x64": "macos-x86_64-none",
    "linux-x64": "linux-x86_64-gnu",
    "linux-arm64": "linux-aarch64-gnu",
}
"""As uv calls them."""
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


def command_for(python: Path, source: Path, module: str) -> list[str]:
    """The engine's code comes with the extension, so the two always match."""
    code = f"import sys; sys.path.insert(0, sys.argv[1]); import atplanner.commands.{module} as m"
    return [str(python), "-I", "-c", f"{code}; m.main()", str(source)]
