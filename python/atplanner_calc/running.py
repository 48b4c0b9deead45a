"""Run a command of the menu, and whatever it leads to. One document runs one at a time."""

from __future__ import annotations

import os
from typing import Any, Callable

from atplanner_calc import local
from atplanner_calc.dialogs.user_interface import DialogUI, ScriptUI
from atplanner_calc.failures import explain
from atplanner_calc.job import Job, Reply
from atplanner_calc.language import _, speak
from atplanner_calc.libreoffice import later
from atplanner_calc.panel import deck
from atplanner_calc.region import chosen_language
from atplanner_calc.setting_up import SetUp, engine_python, store

_latest: dict[str, Job | SetUp] = {}
"""By document. One that has ended may still have its list of problems open."""


class Run:
    def __init__(self, frame: Any, answers: Any, notify: Callable[[Reply], None]) -> None:
        self.frame, self.answers, self.notify = frame, answers, notify
        self.document = getattr(
            frame.Controller.Model, "RuntimeUID", ""
        )  # the Start Centre has none

    def start(self, command: str, then: str = "") -> None:
        later(lambda: self._start(command, then))

    def _start(self, command: str, then: str) -> None:
        if self.frame.Controller is None:  # closed during the set-up
            return self.notify({"cancelled": True})
        speak(chosen_language())
        ui = DialogUI(self.frame) if self.answers is None else ScriptUI(self.answers)

        def done(reply: Reply) -> None:
            self._conclude(command, ui, reply)

        try:
            return self._begin(command, then, ui, done)
        except Exception as error:
            return done({"failed": True, "message": explain(error)})

    def _begin(
        self, command: str, then: str, ui: DialogUI | ScriptUI, done: Callable[[Reply], None]
    ) -> None:
        (module, _dot, function), earlier = command.partition("."), _latest.get(self.document)
        if module == "calc":
            getattr(local, function)(self.frame, ui, done)
            return
        if earlier and not earlier.over:
            text = _("AT Planner is still working on this workbook. Wait for it, or cancel it.")
            done({"failed": True, "message": text})
            return
        if earlier:
            earlier.ui.dismiss()
        python = engine_python()
        if module == "setup":
            _latest[self.document] = SetUp(function, then, ui, done)
        elif python is None:
            _latest[self.document] = SetUp("engine", command, ui, done)
        else:
            _latest[self.document] = Job(self.frame, command, python, ui, done)
        _latest[self.document].start()

    def _conclude(self, command: str, ui: DialogUI | ScriptUI, reply: Reply) -> None:
        latest = _latest.get(self.document)
        if latest and latest.over and latest.ui is ui and not reply.get("problems"):
            del _latest[self.document]
        if (
            reply.get("needs_maps")
            and not os.environ.get("ATPLANNER_PYTHON")
            and not store().python(maps=True)
        ):
            return self.start("setup.maps", command)
        deck.refresh_all()
        if "in" in reply:  # it goes on in the workbook that it has opened
            return Run(reply["in"], self.answers, self.notify).start(reply["then"])
        if not reply.get("closed") and self.frame.Controller is not None:
            ui.conclude(reply, lambda: self.start(command))
        return self.start(reply["then"]) if reply.get("then") else self.notify(reply)
