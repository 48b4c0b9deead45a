"""The protocol handler behind the menu and the toolbar."""

from __future__ import annotations

import json
from typing import Any, Callable

import unohelper
from com.sun.star.frame import XDispatchProvider, XNotifyingDispatch
from com.sun.star.lang import XInitialization

from atplanner_calc import local
from atplanner_calc.audience import Person, Script
from atplanner_calc.failures import explain
from atplanner_calc.job import Job, Reply
from atplanner_calc.language import _, speak
from atplanner_calc.libreoffice import configuration, later, struct

PROTOCOL = "org.atplanner:"
_REPORTED = ("failed", "cancelled", "message", "problems", "forms", "open")
_latest: dict[str, Job] = {}
"""By document. A job that has ended may still have its list of problems open."""


class Handler(unohelper.Base, XDispatchProvider, XNotifyingDispatch, XInitialization):
    def __init__(self, _context: Any) -> None:
        self.frame: Any = None

    def initialize(self, arguments: Any) -> None:
        self.frame = arguments[0] if arguments else None

    def queryDispatch(self, url: Any, _target: str, _flags: int) -> Handler | None:
        return self if url.Protocol == PROTOCOL else None

    def queryDispatches(self, requests: Any) -> tuple[Handler | None, ...]:
        return tuple(self.queryDispatch(request.FeatureURL, "", 0) for request in requests)

    def addStatusListener(self, listener: Any, url: Any) -> None:
        listener.statusChanged(struct("frame.FeatureStateEvent", FeatureURL=url, IsEnabled=True))

    def removeStatusListener(self, _listener: Any, _url: Any) -> None:
        pass

    def dispatch(self, url: Any, arguments: Any) -> None:
        self.dispatchWithNotification(url, arguments, None)

    def dispatchWithNotification(self, url: Any, arguments: Any, listener: Any) -> None:
        """With the argument `Answers` no dialog opens. The listener gets the outcome as JSON."""
        answers = next((json.loads(a.Value) for a in arguments if a.Name == "Answers"), None)

        def notify(reply: Reply) -> None:
            if listener:
                result = json.dumps({key: reply[key] for key in _REPORTED if reply.get(key)})
                state = int(not reply.get("failed"))
                listener.dispatchFinished(struct("frame.DispatchResultEvent", None, state, result))

        later(lambda: run(self.frame, url.Path, answers, notify))


def run(frame: Any, command: str, answers: Any, notify: Callable[[Reply], None]) -> None:
    speak(configuration("/org.openoffice.Setup/L10N").ooLocale)
    audience = Person(frame) if answers is None else Script(answers)
    document = frame.Controller.Model.RuntimeUID

    def start(name: str) -> None:
        later(lambda: run(frame, name, answers, notify))

    def done(reply: Reply) -> None:
        if not reply.get("closed"):
            audience.conclude(reply, lambda: start(command))
        if not reply.get("problems") and document in _latest and _latest[document].over:
            del _latest[document]
        return start(reply["then"]) if reply.get("then") else notify(reply)

    module, _dot, function = command.partition(".")
    earlier = _latest.get(document)
    if module == "calc":
        try:
            getattr(local, function)()
        except Exception as error:
            return done({"failed": True, "message": explain(error)})
        return notify({})
    if earlier and not earlier.over:
        text = _("AT Planner is still working on this workbook. Wait for it, or cancel it.")
        return done({"failed": True, "message": text})
    if earlier:
        earlier.audience.dismiss()
    _latest[document] = Job(frame, command, audience, done)
    return _latest[document].start()
