"""The protocol handler behind the menu and the toolbar."""

from __future__ import annotations

import json
from typing import Any

import unohelper
from com.sun.star.frame import XDispatchProvider, XNotifyingDispatch
from com.sun.star.lang import XInitialization

from atplanner_calc.job import Reply
from atplanner_calc.libreoffice import is_on_main_thread, struct
from atplanner_calc.panel.commands import PROTOCOL
from atplanner_calc.running import Run

_NOT_KNOWN = 2
_REPORTED = ("failed", "cancelled", "message", "problems", "forms", "open")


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
        is_awaited = any(a.Name == "SynchronMode" and a.Value for a in arguments)
        if listener and is_awaited and is_on_main_thread():
            # A macro's executeDispatch would block the very thread that the command needs.
            listener.dispatchFinished(struct("frame.DispatchResultEvent", None, _NOT_KNOWN, "{}"))
            listener = None

        def notify(reply: Reply) -> None:
            if listener:
                result = json.dumps({key: reply[key] for key in _REPORTED if reply.get(key)})
                state = int(not reply.get("failed"))
                listener.dispatchFinished(struct("frame.DispatchResultEvent", None, state, result))

        Run(self.frame, answers, notify).start(url.Path)
