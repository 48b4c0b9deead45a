"""The language of messages, and every language's word for a sheet, a column or a choice."""

from __future__ import annotations

import gettext
import io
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
def _catalogue(code: str) -> gettext.NullTranslations:
    """The extension and the wheel hold compiled catalogues. A checkout's may be missing or old."""
    compiled, source = (resources.folder("locale") / f"{code}.{kind}" for kind in ("mo", "po"))
    present = [path for path in (compiled, source) if path.exists()]
    if not present:
        return gettext.NullTranslations()
    if max(present, key=lambda path: path.stat().st_mtime) == compiled:
        return gettext.GNUTranslations(io.BytesIO(compiled.read_bytes()))
    import polib

    return gettext.GNUTranslations(io.BytesIO(polib.pofile(str(source)).to_binary()))


def _(text: str) -> str:
    """To gettext, the empty text means the catalogue's header."""
    return text and _catalogue(_language).gettext(text)


def ngettext(one: str, many: str, count: int) -> str:
    """`{count}` is left to the caller."""
    return _catalogue(_language).ngettext(one, many, count)


def N_(text: str) -> str:
    """Mark a text for the catalogues without translating it yet."""
    return text


def translations(text: str) -> list[str]:
    return [_catalogue(code).gettext(text) for code in LANGUAGES]
