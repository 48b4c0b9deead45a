"""The language of messages, and every language's word for a sheet, a column or a choice."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from atplanner.core import resources

LANGUAGES = {"en": "English", "es": "Español", "ca": "Català"}
_language = "en"


def language() -> str:
    return _language


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use a language such as `ca` or `es-ES`. One that we lack gives English."""
    global _language
    before, _language = _language, code[:2].lower() if code[:2].lower() in LANGUAGES else "en"
    try:
        yield
    finally:
        _language = before


@cache
def _catalogue(code: str) -> dict[str, str]:
    path = resources.folder("locale") / f"{code}.po"
    return read_catalogue(path.read_text("utf-8")) if path.exists() else {}


def read_catalogue(source: str) -> dict[str, str]:
    """Read a .po file. Most commands need every language, and polib would delay each one."""
    texts = {}
    for entry in re.sub(r'"\s*\n"', "", source).split("\n\n"):
        if not re.search(r"(?m)^#,.*\bfuzzy", entry):
            parts = dict(re.findall(r'(?m)^(msg\S+) "(.*)"', entry))
            texts[parts.get("msgid")] = parts.get("msgstr") or parts.get("msgstr[0]")
            texts[parts.get("msgid_plural")] = parts.get("msgstr[1]")
    return {_unescaped(text): _unescaped(said) for text, said in texts.items() if text and said}


def _unescaped(text: str) -> str:
    return str(json.loads(f'"{text}"', strict=False)) if "\\" in text else text


def _(text: str) -> str:
    return _catalogue(_language).get(text, text)


def ngettext(one: str, many: str, count: int) -> str:
    """All three languages use the singular for exactly one. `{count}` is left to the caller."""
    return _(one if count == 1 else many)


def N_(text: str) -> str:
    """Mark a text for the catalogues without translating it yet."""
    return text


def translations(text: str) -> list[str]:
    return [_catalogue(code).get(text, text) for code in LANGUAGES]
