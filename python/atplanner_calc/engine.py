"""The engine's process. It ends by itself when its input closes, so it cannot outlive Calc."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import subprocess
import threading
from pathlib import Path
from typing import Any, Callable, Mapping

from atplanner_calc.runtime.machine import NO_WINDOW, command_for
from atplanner_calc.runtime.network import environment

PATIENCE_SECONDS = 5


class Engine:
    def __init__(
        self,
        python: Path,
        source: Path,
        heard: Callable[[dict[str, Any]], None],
        proxies: Mapping[str, str] | None = None,
    ) -> None:
        """`heard` gets each message on another thread, and at last `{"ended": status}`."""
        self._outbox: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._process = subprocess.Popen(
            command_for(python, source, "bridge"),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("ATPLANNER_DEBUG") else subprocess.DEVNULL,
            cwd=str(python.parent),
            env=environment(proxies),
            creationflags=NO_WINDOW,
        )
        threading.Thread(target=self._read, args=(heard,), daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    def send(self, message: dict[str, Any]) -> None:
        self._outbox.put(message)

    def close(self) -> None:
        self._outbox.put(None)

    def _read(self, heard: Callable[[dict[str, Any]], None]) -> None:
        assert self._process.stdout
        with contextlib.suppress(OSError, ValueError), self._process.stdout as lines:
            for line in lines:
                heard(json.loads(line))
        self.close()
        heard({"ended": self._process.wait()})

    def _write(self) -> None:
        assert self._process.stdin
        with contextlib.suppress(OSError), self._process.stdin as pipe:
            for message in iter(self._outbox.get, None):
                pipe.write(json.dumps(message).encode() + b"\n")
                pipe.flush()
        try:
            self._process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
