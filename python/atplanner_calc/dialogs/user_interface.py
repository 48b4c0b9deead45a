"""Who a command talks to: a person through dialogs, or a script that gave its answers ahead."""

from __future__ import annotations

from typing import Any, Callable

import unohelper

from atplanner_calc.dialogs.form import Answered, FormDialog, tell
from atplanner_calc.dialogs.problems import ProblemsDialog
from atplanner_calc.dialogs.progress import ProgressDialog
from atplanner_calc.libreoffice import create, later


class ScriptUI:
    """Each answer is `{"button": …, "values": {…}}`. When they run out, a form is cancelled."""

    def __init__(self, answers: list[dict[str, Any]]) -> None:
        self.answers = answers
        self.forms: list[dict[str, Any]] = []

    def ask(self, form: dict[str, Any], answered: Answered) -> None:
        self.forms.append(form)
        answer: Any = self.answers.pop(0) if self.answers else {"button": ""}
        answered(answer.get("button", next(iter(form["buttons"]))), answer.get("values", {}))

    def progress(self, progress: dict[str, Any], stop: Any, cancel: Any) -> None:
        pass

    def after_dialogs(self, action: Callable[[], None]) -> None:
        action()

    def conclude(self, reply: dict[str, Any], again: Callable[[], None]) -> None:
        reply["forms"] = self.forms

    def dismiss(self) -> None:
        pass


class DialogUI:
    def __init__(self, frame: Any) -> None:
        self.frame = frame
        self.form: FormDialog | None = None
        self.bar: ProgressDialog | None = None
        self.problems: ProblemsDialog | None = None
        self.postponed: list[Callable[[], None]] = []

    def ask(self, form: dict[str, Any], answered: Answered) -> None:
        if self.form and self.form.fits(form):
            self.form.update(form)
        else:
            self.after_dialogs(lambda: self._open(form, answered))

    def _open(self, form: dict[str, Any], answered: Answered) -> None:
        self.form = FormDialog(self.frame, form, answered)
        try:
            self.form.run()
        finally:
            self.form = None
            while self.postponed:
                later(self.postponed.pop(0))

    def progress(self, progress: dict[str, Any], stop: Any, cancel: Any) -> None:
        if self.form:
            self.form.close()
            return
        self.bar = self.bar or ProgressDialog(self.frame, stop, cancel)
        self.bar.update(progress)

    def after_dialogs(self, action: Callable[[], None]) -> None:
        """A form runs its own event loop, which must end before anything else begins."""
        self.dismiss()
        if self.form:
            self.postponed.append(action)
        else:
            action()

    def conclude(self, reply: dict[str, Any], again: Callable[[], None]) -> None:
        if reply.get("message"):
            tell(self.frame, reply["message"], bool(reply.get("failed")))
        if reply.get("open"):
            url = unohelper.systemPathToFileUrl(reply["open"])
            create("system.SystemShellExecute").execute(url, "", 1)
        if reply.get("problems"):
            self.problems = ProblemsDialog(self.frame, reply["problems"], again)

    def dismiss(self) -> None:
        for dialog in (self.form, self.bar, self.problems):
            if dialog:
                dialog.close()
        self.bar = self.problems = None
