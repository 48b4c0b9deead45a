"""The folder of installed engines. One small file names the finished one, so a change is atomic."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
import sys
from pathlib import Path
from typing import Any, Iterator

from atplanner_calc.language import _
from atplanner_calc.runtime.machine import program
from atplanner_calc.runtime.tasks import Task


def edition(locks: Path) -> str:
    """Packages installed from other locks never count as ready."""
    content = b"".join((locks / f"{name}.txt").read_bytes() for name in ("engine", "maps", "uv"))
    return hashlib.sha256(content).hexdigest()[:8]


class Store:
    def __init__(self, home: Path, locks: Path) -> None:
        self.home, self.locks, self.edition = home, locks, edition(locks)
        self._pointer = home / "ready.json"

    def state(self) -> dict[str, Any]:
        """Return what the self-test found, or nothing if no engine is ready."""
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            state = dict(json.loads(self._pointer.read_text()))
            if state["edition"] == self.edition and program(self.home / state["folder"]).exists():
                return state
        return {}

    def python(self, maps: bool = False) -> Path | None:
        state = self.state()
        return (
            program(self.home / state["folder"]) if state and (state["maps"] or not maps) else None
        )

    def switch_to(self, folder: Path, state: dict[str, Any]) -> None:
        partial = self._pointer.with_suffix(".part")
        with partial.open("w") as file:
            json.dump({**state, "edition": self.edition, "folder": folder.name}, file)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, self._pointer)

    def tidy(self) -> None:
        """Remove every environment but the ready one, and what broken attempts have left."""
        ready = ""
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            ready = json.loads(self._pointer.read_text())["folder"]
        for folder in (*self.home.glob("env-*"), *self.home.glob("pack-*")):
            if folder.name != ready:
                shutil.rmtree(folder, ignore_errors=True)

    def remove(self, task: Task) -> None:
        with self.locked(task):
            self._pointer.unlink(missing_ok=True)
            for path in self.home.iterdir():
                if path.is_dir():
                    shutil.rmtree(path, ignore_errors=True)

    @contextlib.contextmanager
    def locked(self, task: Task) -> Iterator[None]:
        """The system frees this lock when its holder dies, so a kill cannot leave it stuck."""
        self.home.mkdir(parents=True, exist_ok=True)
        with (self.home / "lock").open("a") as file:
            while not _take(file.fileno()):
                task.report(_("Waiting for another window to finish the set-up…"), 0)
                task.pause(0.2)
            yield


def _take(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
