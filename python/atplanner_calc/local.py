"""The commands that need no engine. Each calls `done` with its reply."""

from __future__ import annotations

from typing import Any, Callable

import unohelper

from atplanner_calc import ROOT, about
from atplanner_calc.dialogs.form import entry, form
from atplanner_calc.dialogs.user_interface import DialogUI, ScriptUI
from atplanner_calc.failures import passed_over
from atplanner_calc.language import _, language
from atplanner_calc.libreoffice import create, properties
from atplanner_calc.panel import deck
from atplanner_calc.region import chosen_language
from atplanner_calc.runtime import machine
from atplanner_calc.sheets import results

Done = Callable[[Any], None]
_LANGUAGES = {"English": "en", "Español": "es", "Català": "ca"}


def new(_frame: Any, _ui: DialogUI | ScriptUI, done: Done) -> None:
    _open_copy("templates/AT Planner")
    done({})


def begin(frame: Any, _ui: DialogUI | ScriptUI, done: Done) -> None:
    """The empty spreadsheet that it was asked from goes, or it would pass for lost work later."""
    old, made = frame.Controller.Model, _open_copy("first-run")
    with passed_over():
        if old and not (old.hasLocation() or old.isModified() or results.stored(old)):
            old.close(True)
    done({"then": "first_run.ask", "in": made.CurrentController.Frame})


def example(_frame: Any, _ui: DialogUI | ScriptUI, done: Done) -> None:
    _open_copy("examples")
    done({})


def _open_copy(folder: str) -> Any:
    url = unohelper.systemPathToFileUrl(str(ROOT / folder / f"{language()}.ots"))
    desktop = create("frame.Desktop")
    return desktop.loadComponentFromURL(url, "_default", 0, properties(AsTemplate=True))


def panel(frame: Any, _ui: DialogUI | ScriptUI, done: Done) -> None:
    deck.reveal(frame, focus=True)
    done({})


def guide(_frame: Any, _ui: DialogUI | ScriptUI, done: Done) -> None:
    done({"open": _page("guide")})


def pin_up(_frame: Any, _ui: DialogUI | ScriptUI, done: Done) -> None:
    done({"open": _page("pin-up")})


def _page(name: str) -> str:
    folder = ROOT / "manual" if language() == "en" else ROOT / "manual" / language()
    return str(folder / f"{name}.html")


def _ask(ui: DialogUI | ScriptUI, question: Any, act: Callable[[Any], None], done: Done) -> None:
    def answered(button: str, values: dict[str, Any]) -> None:
        if button:
            act(values)
        ui.after_dialogs(lambda: done({"cancelled": not button}))

    ui.ask(question, answered)


def choose_language(_frame: Any, ui: DialogUI | ScriptUI, done: Done) -> None:
    codes = {_("As LibreOffice"): "", **_LANGUAGES}
    explained = _(
        "For dialogs, new sheets and results. The menu follows LibreOffice's own language. The "
        "translations are model-written."
    )
    choice = {**entry("Language", _("Language"), explained, "choice"), "choices": list(codes)}
    choice["value"] = next((name for name, code in codes.items() if code == chosen_language()), "")

    def keep(values: dict[str, Any]) -> None:
        machine.home().mkdir(parents=True, exist_ok=True)
        (machine.home() / "language").write_text(codes.get(values.get("Language", ""), ""))

    _ask(ui, form(_("Language"), "", {"ok": _("Apply")}, [choice]), keep, done)


def versions(_frame: Any, ui: DialogUI | ScriptUI, done: Done) -> None:
    intro = _(
        "Free software under the MIT licence, after an article by de Armas, Rodríguez-Pereira, "
        "Vieira and Ramalhinho (2021). This report holds no personal data."
    )
    shown = {**entry("Report", "", "", "preview"), "value": about.report()}
    question = form(_("About AT Planner"), intro, {"copy": _("Copy the report")}, [shown])
    _ask(ui, question, lambda _values: about.copy(shown["value"]), done)
