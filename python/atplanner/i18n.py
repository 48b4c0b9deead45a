"""The language of messages, and every language's word for a sheet, a column or a choice."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from atplanner import resources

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
    if not path.exists():
        return {}
    import polib

    texts = {}
    for entry in polib.pofile(str(path)).translated_entries():
        texts[entry.msgid] = entry.msgstr or entry.msgstr_plural[0]
        if entry.msgid_plural:
            texts[entry.msgid_plural] = entry.msgstr_plural[1]
    return texts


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
