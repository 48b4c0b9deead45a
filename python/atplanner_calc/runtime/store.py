"""The folder of installed engines. One small file names the finished one, so a change is atomic."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import shutil
import sys
import uuid
from pathlib import Path
from typing import Any, Iterator

from atplanner_calc.language import _
from atplanner_calc.runtime.log import Log
from atplanner_calc.runtime.machine import program
from atplanner_calc.runtime.tasks import Task


def edition(locks: Path) -> str:
    """Packages installed from other locks never count as ready."""
    content = b"".join((locks / f"{name}.txt").read_bytes() for name in ("engine", "maps", "uv"))
    return hashlib.sha256(content).hexdigest()[:8]


class Store:
    def __init__(self, home: Path, locks: Path) -> None:
        self.home, self.locks, self.edition = home, locks, edition(locks)
        self._pointer, self._current = home / "ready.json", home / "downloads.txt"
        self.log = Log(home / "set-up.log")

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

    def downloads(self, afresh: bool = False) -> Path:
        """Return the folder for uv's cache and Pythons, which a second try can use again.

        Windows keeps files that are in use, so a folder that was once removed may be half there.
        Its name is never used again.
        """
        if afresh or not (name := self._downloads_name()):
            name = f"get-{uuid.uuid4().hex[:4]}"
            self._current.write_text(name)
        return self.home / name

    def _downloads_name(self) -> str:
        with contextlib.suppress(OSError, ValueError):
            if (name := self._current.read_text()).startswith("get-") and name[4:].isalnum():
                return name
        return ""

    def tidy(self) -> None:
        """Remove every environment but the ready one, and what broken attempts have left."""
        kept = [self._downloads_name()]
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
            state = dict(json.loads(self._pointer.read_text()))
            # The first release had its Python in a folder of that name.
            kept += [state["folder"], state.get("downloads", "python")]
        for pattern in ("env-*", "pack-*", "get-*", "python", "cache"):
            for folder in self.home.glob(pattern):
                if folder.name not in kept:
                    shutil.rmtree(folder, ignore_errors=True)

    def remove(self, task: Task) -> bool:
        """Return whether all has gone. The next set-up tidies what was in use."""
        with self.locked(task):
            for file in (self._pointer, self._current, self.log.path):
                file.unlink(missing_ok=True)
            for path in self.home.iterdir():
                if path.is_dir():
                    shutil.rmtree(path, ignore_errors=True)
            return not any(path.is_dir() for path in self.home.iterdir())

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
