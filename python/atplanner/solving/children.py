"""Start and interrupt the engine's other processes, on every system."""

from __future__ import annotations

import signal
import subprocess
import sys
from pathlib import Path
from typing import Any

NO_WINDOW: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
"""Without this creation flag, Windows shows a console for each."""
_PRESS_CTRL_C = (
    "import ctypes, sys; system = ctypes.windll.kernel32; system.FreeConsole(); "
    "system.AttachConsole(int(sys.argv[1])) and system.SetConsoleCtrlHandler(None, True) "
    "and system.GenerateConsoleCtrlEvent(0, 0)"
)


def python_running(module: str, function: str) -> list[str]:
    """Return the command that calls one of our functions in a fresh Python."""
    code = (
        f"import sys; sys.path.append(sys.argv[1]); from {module} import {function}; {function}()"
    )
    return [sys.executable, "-I", "-c", code, str(Path(__file__).parents[2])]


def start_interruptible(command: list[str], **streams: Any) -> subprocess.Popen[bytes]:
    if sys.platform == "win32":
        import ctypes

        # A child inherits its parent's choice to ignore Ctrl+C.
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    return subprocess.Popen(command, **streams)


def interrupt(process: subprocess.Popen[bytes]) -> None:
    """Press Ctrl+C for it. On Windows only a process that joins its hidden console can."""
    if sys.platform != "win32":
        process.send_signal(signal.SIGINT)
    elif process.poll() is None:
        command = [sys.executable, "-I", "-S", "-c", _PRESS_CTRL_C, str(process.pid)]
        subprocess.run(command, input=b"", capture_output=True, creationflags=NO_WINDOW, timeout=10)
