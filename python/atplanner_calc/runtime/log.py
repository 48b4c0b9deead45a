"""What the last set-up did, kept if it failed, so that a volunteer can send it to a helper."""

from __future__ import annotations

import contextlib
import getpass
import re
from pathlib import Path
from urllib.parse import quote

MOST_LETTERS = 4000
"""Of one step. The end of a long output says the most."""


class Log:
    def __init__(self, path: Path) -> None:
        self.path = path

    def add(self, text: str) -> None:
        """The user's name and any login are left out."""
        private = {
            str(self.path.parent): "<engine>",
            str(Path.home()): "~",
            Path.home().name: "<user>",
        }
        with contextlib.suppress(Exception):  # a user need not have a name
            private[getpass.getuser()] = "<user>"
        for secret, label in private.items():
            for form in (secret, secret.replace("\\", "/"), quote(secret)) if secret[2:] else ():
                text = re.sub(rf"(?i)(?<![^\W_]){re.escape(form)}(?![^\W_])", label, text)
        text = re.sub(r"://[^/\s]*@", "://", text).strip()
        with contextlib.suppress(OSError), self.path.open("a", encoding="utf-8") as file:
            file.write(text[-MOST_LETTERS:] + "\n")

    def read(self) -> str:
        try:
            return self.path.read_text("utf-8", "replace")
        except OSError:
            return ""

    def clear(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()
