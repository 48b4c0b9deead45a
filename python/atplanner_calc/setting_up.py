"""The dialogs around setting the engine up, repairing it and removing it."""

from __future__ import annotations

import os
import threading
import time
from pathlib import Path
from typing import Any, Callable

from atplanner_calc import ROOT
from atplanner_calc.dialogs.form import entry, form
from atplanner_calc.dialogs.user_interface import DialogUI, ScriptUI
from atplanner_calc.failures import explain
from atplanner_calc.language import _
from atplanner_calc.libreoffice import later, typed_proxies
from atplanner_calc.runtime import machine, requirements
from atplanner_calc.runtime.installing import Installer
from atplanner_calc.runtime.store import Store
from atplanner_calc.runtime.tasks import Stopped, Task

ENGINE_MB, MAPS_MB, PYTHON_MB = 142, 45, 35
"""Downloads on Linux x64, rounded up."""


def store() -> Store:
    return Store(machine.home(), ROOT / "locks")


def engine_python() -> Path | None:
    chosen = os.environ.get("ATPLANNER_PYTHON")
    return Path(chosen) if chosen else store().python()


def limits(state: dict[str, Any]) -> list[str]:
    texts = {
        "pyvrp": _(
            "The route search PyVRP does not run here, so weeks of over 60 stops may get dearer "
            "plans."
        ),
        "cbc": _("The solver CBC does not run here, so HiGHS takes its place."),
    }
    return [text for name, text in texts.items() if state and not state[name]]


class SetUp:
    """`purpose` is `engine`, `maps`, `repair` or `remove`. `then` is the command that waits."""

    def __init__(
        self, purpose: str, then: str, ui: DialogUI | ScriptUI, done: Callable[[Any], None]
    ) -> None:
        self.purpose, self.then, self.ui, self.done = purpose, then, ui, done
        self.task, self.over, self._reported = Task(self._report), False, 0.0
        self.proxies = typed_proxies()
        self.maps = purpose == "maps" or bool(store().state().get("maps"))

    def start(self) -> None:
        if self.purpose == "remove":
            intro = _(
                "This removes the engine from this computer. Your workbooks stay, and AT Planner "
                "offers to set it up again when it is needed."
            )
            return self.ui.ask(
                form(_("Remove the engine"), intro, {"remove": _("Remove")}), self._answered
            )
        if reason := requirements.obstacle(self.maps):
            return self._end({"failed": True, "message": reason})
        reasons = {
            "engine": _(
                "AT Planner needs its engine, the programs that do the sums. This is done only "
                "once."
            ),
            "maps": _("To read maps, AT Planner needs a second, smaller download. It is the last."),
            "repair": _(
                "This sets the engine up afresh. The present one stays until the new one works."
            ),
        }
        size = MAPS_MB if self.purpose == "maps" else ENGINE_MB + MAPS_MB * self.maps
        what = _(
            "About {size} MB of free software is downloaded from the Python package index, and "
            "Python itself ({python} MB, from its publisher) if this computer has none that suits. "
            "It needs no administrator, and none of your data is sent."
        ).format(size=size, python=PYTHON_MB)
        buttons = {"download": _("Download and continue"), "pack": _("Use an offline pack…")}
        return self.ui.ask(
            form(_("Set up AT Planner"), f"{reasons[self.purpose]}\n\n{what}", buttons),
            self._answered,
        )

    def _answered(self, button: str, values: dict[str, Any]) -> None:
        if not button:
            self._end({"cancelled": True})
        elif button == "pack":
            explained = _(
                "A file made for computers without internet, such as atplanner-{platform}.zip."
            )
            file = entry(
                "File", _("File"), explained.format(platform=machine.platform_name()), "file"
            )
            self.ui.ask(
                form(_("Offline pack"), "", {"install": _("Install")}, [file]), self._answered
            )
        else:
            pack = Path(values.get("File", "").strip().strip('"')) if button == "install" else None
            self.ui.after_dialogs(
                threading.Thread(target=self._work, args=(pack,), daemon=True).start
            )

    def _work(self, pack: Path | None) -> None:
        reply: dict[str, Any]
        try:
            if self.purpose == "remove":
                left = _(
                    "Some of its files are in use. To free their space, remove it again later."
                )
                said = [
                    _("The engine has been removed."),
                    *[left] * (not store().remove(self.task)),
                ]
                reply = {"message": " ".join(said)}
            else:
                Installer(store(), ROOT / "engine", self.task, self.proxies).install(
                    self.maps, pack, self.purpose == "repair"
                )
                said = [
                    *([] if self.then else [_("The engine is ready.")]),
                    *limits(store().state()),
                ]
                reply = {"message": "\n\n".join(said), "then": self.then}
        except Stopped:
            reply = {"cancelled": True}
        except Exception as error:
            logged = _(
                "If it fails again, choose AT Planner > Help > About AT Planner, copy the report, "
                "and send it to whoever helps you."
            )
            said = [explain(error), *[logged] * bool(store().log.read())]
            reply = {"failed": True, "message": "\n\n".join(said)}
        later(lambda: self._end(reply))

    def _report(self, text: str, share: float) -> None:
        def show() -> None:
            if not self.over:
                progress = {"text": text, "detail": "", "share": share, "can_stop": False}
                self.ui.progress(progress, lambda: None, self.task.halt.set)

        if time.monotonic() - self._reported > 0.15:
            self._reported = time.monotonic()
            later(show)

    def _end(self, reply: dict[str, Any]) -> None:
        self.over = True
        self.ui.after_dialogs(lambda: self.done(reply))
