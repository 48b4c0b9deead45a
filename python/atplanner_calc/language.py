"""The language of what the Calc side says itself."""

from __future__ import annotations

import functools
import gettext
import io

from atplanner_calc import ROOT

_code = "en"
_catalogue: gettext.NullTranslations = gettext.NullTranslations()


@functools.lru_cache(maxsize=None)
def _catalogues() -> dict[str, gettext.NullTranslations]:
    paths = sorted((ROOT / "locale").glob("*.mo"))
    loaded = {p.stem: gettext.GNUTranslations(io.BytesIO(p.read_bytes())) for p in paths}
    return {"en": gettext.NullTranslations(), **loaded}


def speak(code: str) -> None:
    """Use a language such as `ca-ES`. One that we lack gives English."""
    global _code, _catalogue
    _code = code[:2].lower() if code[:2].lower() in _catalogues() else "en"
    _catalogue = _catalogues()[_code]


def language() -> str:
    return _code


def _(text: str) -> str:
    return _catalogue.gettext(text)


def ngettext(one: str, many: str, count: int) -> str:
    return _catalogue.ngettext(one, many, count)


def spellings(text: str) -> list[str]:
    """Return a sheet's name, a title or a choice in every language."""
    return [catalogue.gettext(text) for catalogue in _catalogues().values()]
