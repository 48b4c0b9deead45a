"""The line to Calc: one JSON object a line, both ways. docs/architecture.md lists the messages."""

from __future__ import annotations

import json
import os
import queue
import threading
import time
from typing import Any, TextIO

GRACE_SECONDS = 4.0
TICK_SECONDS = 0.2


class Cancelled(Exception):
    """The user closed a dialog, or Calc has gone."""


class Channel:
    def __init__(self, incoming: TextIO, outgoing: TextIO) -> None:
        self.halt = threading.Event()
        self._outgoing, self._sending = outgoing, threading.Lock()
        self._inbox: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._progress: dict[str, Any] = {}
        self._began, self._seconds = 0.0, 0.0
        threading.Thread(target=self._listen, args=(incoming,), daemon=True).start()
        threading.Thread(target=self._tick, daemon=True).start()

    def _listen(self, incoming: TextIO) -> None:
        for text in incoming:
            message = json.loads(text)
            if message.get("stop"):
                self.halt.set()
            else:
                self._inbox.put(message)
        # Nobody waits for a result any more. The grace lets temporary files be removed.
        self.halt.set()
        self._inbox.put(None)
        time.sleep(GRACE_SECONDS)
        os._exit(0)

    def send(self, **message: Any) -> None:
        text = json.dumps(message, allow_nan=False) + "\n"
        with self._sending:
            if "need" not in message and "progress" not in message:
                self._progress = {}
            elif "progress" in message and not self._progress:
                return
            try:
                self._outgoing.write(text)
                self._outgoing.flush()
            except OSError:
                self.halt.set()

    def receive(self) -> dict[str, Any]:
        message = self._inbox.get()
        if message is None:
            raise Cancelled
        return message

    def announce(self, text: str, seconds: float | None) -> None:
        self._began, self._seconds = time.monotonic(), seconds or 0.0
        self._progress = {"text": text, "detail": "", "share": 0.0, "can_stop": bool(seconds)}

    def update(self, **progress: Any) -> None:
        if self._progress:
            self._progress = self._progress | progress

    def _tick(self) -> None:
        while True:
            time.sleep(TICK_SECONDS)
            if progress := self._progress:
                spent = time.monotonic() - self._began
                timed = {"share": min(1.0, spent / self._seconds)} if self._seconds else {}
                self.send(progress=progress | timed)
