"""Answers that a map or a server has given, so that nothing is asked twice."""

from __future__ import annotations

import hashlib
import json
import sqlite3
import time
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from atplanner.core import user_dirs

KEPT_DAYS = 90


def _path() -> Path:
    return user_dirs.cache() / "answers.sqlite"


def forget() -> None:
    _path().unlink(missing_ok=True)


def _open(path: Path | str) -> sqlite3.Connection:
    database = sqlite3.connect(path, timeout=30, check_same_thread=False)
    try:
        with database:
            database.execute("PRAGMA secure_delete = ON")
            database.execute("CREATE TABLE IF NOT EXISTS answers (key PRIMARY KEY, day, value)")
            database.execute("DELETE FROM answers WHERE day < ?", [time.time() / 86400 - KEPT_DAYS])
    except sqlite3.Error:
        database.close()
        raise
    return database


class Memory:
    def __init__(self, source: str) -> None:
        self.source = source
        try:
            self._database = _open(_path())
        except (OSError, sqlite3.Error):  # a cache that cannot be had only costs time
            self._database = _open(":memory:")
        weakref.finalize(self, self._database.close)

    def _key(self, question: str) -> bytes:
        return hashlib.sha256(f"{self.source}\n{question}".encode()).digest()

    def get(self, question: str) -> Any:
        query = "SELECT value FROM answers WHERE key = ?"
        found = self._database.execute(query, [self._key(question)]).fetchone()
        return found and (found[0] if isinstance(found[0], bytes) else json.loads(found[0]))

    def put(self, answers: Mapping[str, Any]) -> None:
        """Each call is saved at once, so an interrupted run keeps what it got."""
        rows = (
            (
                self._key(question),
                time.time() / 86400,
                value if isinstance(value, bytes) else json.dumps(value),
            )
            for question, value in answers.items()
        )
        with self._database:
            self._database.executemany("REPLACE INTO answers VALUES (?, ?, ?)", rows)
