"""One run of an engine command on one document, from the click to the finished sheets."""

from __future__ import annotations

import datetime as dt
import functools
from pathlib import Path
from typing import Any, Callable

import unohelper
from com.sun.star.util import XCloseListener

from atplanner_calc import ROOT
from atplanner_calc.dialogs.user_interface import DialogUI, ScriptUI
from atplanner_calc.engine import Engine
from atplanner_calc.failures import explain
from atplanner_calc.language import _, language
from atplanner_calc.libreoffice import later, typed_proxies
from atplanner_calc.region import locale_and_currency
from atplanner_calc.sheets import results
from atplanner_calc.sheets.changes import Changes
from atplanner_calc.sheets.reading import read_sheet
from atplanner_calc.view import cursor_of, finish_typing, go_to

Reply = Any


class Job(unohelper.Base, XCloseListener):
    def __init__(
        self,
        frame: Any,
        command: str,
        python: Path,
        ui: DialogUI | ScriptUI,
        done: Callable[[Reply], None],
    ) -> None:
        self.frame, self.document = frame, frame.Controller.Model
        self.command, self.ui, self.done = command, ui, done
        self.python = python
        self.engine: Engine | None = None
        self.read: dict[str, Any] = {}
        self.over = False

    def start(self) -> None:
        self.document.addCloseListener(self)
        self._guarded(self._start)

    def _start(self) -> None:
        finish_typing(self.frame)
        url, epoch = self.document.URL, self.document.NullDate
        saved = Path(unohelper.fileUrlToSystemPath(url)) if url.startswith("file:") else None
        locale, currency = locale_and_currency()
        self.engine = Engine(self.python, ROOT / "engine", self._heard, typed_proxies())
        self.engine.send(
            {
                "command": self.command,
                "language": language(),
                "sheets": self.document.Sheets.ElementNames,
                "results": results.sheets(self.document),
                "emptied": results.emptied(self.document),
                "hidden": [sheet.Name for sheet in self.document.Sheets if not sheet.IsVisible],
                "locale": locale,
                "currency": currency,
                "cursor": cursor_of(self.frame),
                "file": str(saved) if saved else None,
                "readonly": self.document.isReadonly(),
                "today": dt.date.today().isoformat(),
                "epoch": (epoch.Year, epoch.Month, epoch.Day),
                "properties": {n: str(v) for n, v in results.stored(self.document).items()},
            }
        )

    def _heard(self, message: dict[str, Any]) -> None:
        later(functools.partial(self._guarded, functools.partial(self._handle, message)))

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            if not self.over:
                action()
        except Exception as error:
            self._end({"failed": True, "message": explain(error)})

    def _handle(self, message: dict[str, Any]) -> None:
        assert self.engine
        send = self.engine.send
        if "need" in message:
            sheet = read_sheet(self.document, message["need"], message["rows"])
            if not message["rows"]:
                self.read[message["need"]] = sheet.get("rows")
            send(sheet)
        elif "progress" in message:
            self.ui.progress(message["progress"], lambda: send({"stop": True}), self.cancel)
        elif "ask" in message:
            self.ui.ask(message["ask"], lambda b, values: send({"button": b, "values": values}))
        elif "reply" in message:
            self._end(message["reply"])
        else:
            text = _(
                "The engine stopped unexpectedly. Nothing was changed. If it happens again, "
                "choose AT Planner > Help > Repair the engine."
            )
            self._end({"failed": True, "message": text})

    def cancel(self) -> None:
        later(lambda: self._end({"cancelled": True}))

    def _end(self, reply: Reply) -> None:
        if not self.over:
            self.over = True
            if self.engine:
                self.engine.close()
            self.ui.after_dialogs(lambda: self._deliver(reply))

    def _deliver(self, reply: Reply) -> None:
        if self.document is None:
            return self.done({"cancelled": True, "closed": True})
        self.document.removeCloseListener(self)
        try:
            if "pages" in reply:
                finish_typing(self.frame)
                changes = Changes(self.document, reply, self.read)
                changes.apply()
                reply["message"] = "\n\n".join(filter(None, [reply["message"], *changes.notices]))
                if reply["show"]:
                    go_to(self.frame, *reply["show"])
        except Exception as error:
            reply = {"failed": True, "message": explain(error)}
        return self.done(reply)

    def notifyClosing(self, _event: Any) -> None:
        self.document = None
        self._end({"cancelled": True})

    def queryClosing(self, _event: Any, _owner: bool) -> None:
        pass

    def disposing(self, _event: Any) -> None:
        pass
