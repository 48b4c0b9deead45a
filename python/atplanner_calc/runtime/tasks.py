"""A long step of the set-up: it is heard, can be cancelled, and fails in plain words."""

from __future__ import annotations

import subprocess
import tempfile
import threading
from typing import Callable, Sequence

from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.runtime.machine import NO_WINDOW


class Stopped(Exception):
    """The user cancelled."""


class Task:
    def __init__(self, report: Callable[[str, float], None] = lambda text, share: None) -> None:
        self.report, self.halt = report, threading.Event()

    def pause(self, seconds: float = 0) -> None:
        if self.halt.wait(seconds):
            raise Stopped

    def run(
        self,
        command: Sequence[object],
        variables: dict[str, str],
        tick: Callable[[], None] = lambda: None,
    ) -> tuple[bool, str]:
        """Return whether a program succeeded, and all that it printed."""
        with tempfile.TemporaryFile() as output:
            process = subprocess.Popen(
                [str(word) for word in command],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=variables,
                creationflags=NO_WINDOW,
            )
            try:
                while process.poll() is None:
                    self.pause(0.1)
                    tick()
            finally:
                process.kill()
                process.wait()
            output.seek(0)
            return process.returncode == 0, output.read().decode(errors="replace")


def disk_full() -> Refusal:
    return Refusal(_("The disk is full. Free about 1 GB, and try again."))


def damaged() -> Refusal:
    return Refusal(
        _(
            "A file was not the one expected, so it was not used. It may have been damaged on the "
            "way. Try again."
        )
    )


def offline() -> Refusal:
    return Refusal(
        _(
            "The download failed. Check the internet connection and try again, or use an offline "
            "pack."
        )
    )


def refusal_for(output: str) -> Refusal:
    if any(sign in output for sign in ("No space left", "os error 28", "os error 112", "quota")):
        return disk_full()
    return damaged() if "hash mismatch" in output.lower() else offline()
