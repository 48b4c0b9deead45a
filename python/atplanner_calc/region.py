"""The user's language, and the locale from which the engine takes its units."""

from __future__ import annotations

import contextlib

from atplanner_calc.failures import passed_over
from atplanner_calc.libreoffice import configuration, create, struct
from atplanner_calc.runtime import machine


def chosen_language() -> str:
    with contextlib.suppress(OSError, ValueError):
        if code := (machine.home() / "language").read_text():
            return code
    return str(configuration("/org.openoffice.Setup/L10N").ooLocale)


def locale_and_currency() -> tuple[str, str]:
    """Return something like `en-GB` and `£`. An odd locale must not stop every command."""
    with passed_over():
        return _as_set()
    return "", ""


def _as_set() -> tuple[str, str]:
    """What is not set in Tools > Options is the system's."""
    own = configuration("/org.openoffice.Setup/L10N")
    code = own.ooSetupSystemLocale or configuration("/org.openoffice.System/L10N").Locale or "en-US"
    name, _dash, where = (own.ooSetupCurrency or "").partition("-")
    language, *parts = (where or code).split("-")
    country = next((part for part in parts if len(part) == 2), "")
    known = create("i18n.LocaleData").getAllCurrencies(struct("lang.Locale", language, country, ""))
    chosen = (one for one in known if (one.BankSymbol == name if name else one.Default))
    return code, next((one.Symbol for one in chosen), name)
