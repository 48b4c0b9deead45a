"""The language of what the Calc side says itself."""

from __future__ import annotations

import gettext

from atplanner_calc import ROOT

_code = "en"
_catalogue: gettext.NullTranslations = gettext.NullTranslations()


def speak(code: str) -> None:
    """Use a language such as `ca-ES`. One that we lack gives English."""
    global _code, _catalogue
    path = ROOT / "locale" / f"{code[:2].lower()}.mo"
    _code, _catalogue = "en", gettext.NullTranslations()
    if path.exists():
        with path.open("rb") as file:
            _code, _catalogue = path.stem, gettext.GNUTranslations(file)


def language() -> str:
    return _code


def _(text: str) -> str:
    return _catalogue.gettext(text)
