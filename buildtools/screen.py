"""A private X display to click on and to photograph, for tests and for the manual's pictures."""

from __future__ import annotations

import os
import subprocess
import time
from pathlib import Path
from typing import Callable, TypeVar

T = TypeVar("T")


def until(condition: Callable[[], T], seconds: float = 40) -> T:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(0.05)
    return result


class Screen:
    def __init__(self, size: str = "1366x768") -> None:
        """The default size is that of an old laptop."""
        command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{size}x24"]
        server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert server.stdout
        with server.stdout as output:
            self.variables = {"DISPLAY": f":{int(output.readline())}", "NO_AT_BRIDGE": "1"}
        self.variables.update(SAL_USE_VCLPLUGIN="gtk3", GDK_BACKEND="x11")
        self._environment = {**os.environ, **self.variables}
        silent = subprocess.DEVNULL
        manager = subprocess.Popen(["openbox"], env=self._environment, stdout=silent, stderr=silent)
        self._processes = [manager, server]

    def run(self, *command: str) -> str:
        done = subprocess.run(command, env=self._environment, capture_output=True, text=True)
        return done.stdout.strip()

    def title(self) -> str:
        return self.run("xdotool", "getactivewindow", "getwindowname")

    def height(self) -> int:
        return int(self.run("xdotool", "getactivewindow", "getwindowgeometry").rpartition("x")[2])

    def wait_for(self, title: str) -> None:
        until(lambda: title in self.title())
        time.sleep(0.4)  # a window has the focus a moment before its first control does

    def press(self, *keys: str) -> None:
        self.run("xdotool", "key", "--delay", "120", *keys)

    def type(self, text: str) -> None:
        self.run("xdotool", "type", "--delay", "25", "--", text)

    def click(self, x: int, y: int) -> None:
        self.run(
            "xdotool", "mousemove", str(x), str(y), "sleep", "0.2", "click", "1", "sleep", "0.4"
        )

    def photograph(self, path: Path, whole: bool = True) -> None:
        time.sleep(0.6)
        window = "root" if whole else self.run("xdotool", "getactivewindow")
        self.run("import", "-window", window, "-strip", "+dither", "-colors", "255", f"PNG8:{path}")

    def close(self) -> None:
        for process in self._processes:
            process.terminate()
            process.wait()
