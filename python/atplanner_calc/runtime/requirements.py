"""The oldest systems that the locked packages run on. It is said before anything is downloaded."""

from __future__ import annotations

import os
import platform

from atplanner_calc.language import _
from atplanner_calc.runtime.machine import platform_name

OLDEST_MACOS, OLDEST_MACOS_FOR_MAPS, OLDEST_WINDOWS, OLDEST_GLIBC = 13, 14, 10, (2, 28)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(int(part) for part in version.split(".")[:2] if part.isdecimal())


def obstacle(maps: bool) -> str:
    """Return why the engine cannot run on this computer, or nothing."""
    system, needed = platform.system(), ""
    if system == "Darwin":
        # An older Python is told that every macOS is 10.16. Darwin 22 is macOS 13.
        macos = _numbers(platform.release())[0] - 9
        if macos < OLDEST_MACOS:
            needed = f"macOS {OLDEST_MACOS}"
        elif maps and (macos < OLDEST_MACOS_FOR_MAPS or platform_name() == "macos-x64"):
            text = _(
                "Map files need macOS {version} or later, on Apple silicon. On this Mac, type "
                "coordinates or use a server."
            )
            return text.format(version=OLDEST_MACOS_FOR_MAPS)
    elif system == "Windows":
        # A 32-bit LibreOffice learns of a 64-bit Windows from the second of these.
        kinds = (
            os.environ.get(f"PROCESSOR_{name}", "") for name in ("ARCHITECTURE", "ARCHITEW6432")
        )
        if _numbers(platform.version()) < (OLDEST_WINDOWS,) or "".join(kinds) == "x86":
            needed = f"Windows {OLDEST_WINDOWS} (64-bit)"
    elif () < _numbers(platform.libc_ver()[1]) < OLDEST_GLIBC:
        needed = "glibc {}.{} (Debian 10, Ubuntu 20.04)".format(*OLDEST_GLIBC)
    text = _("AT Planner needs {system} or later. Update this computer, or use another one.")
    return needed and text.format(system=needed)
