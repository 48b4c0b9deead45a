"""The dialog that shows how the work is going, while Calc stays usable."""

from __future__ import annotations

from typing import Any, Callable

from atplanner_calc.dialogs.base import Dialog
from atplanner_calc.language import _


class ProgressDialog:
    def __init__(self, frame: Any, stop: Callable[[], None], cancel: Callable[[], None]) -> None:
        self.dialog = Dialog("progress", frame, "AT Planner")
        self.dialog.button("stop", _("Stop and keep the best so far"), stop)
        self.dialog.button("cancel", _("Cancel"), cancel)
        self.dialog.show(cancel)

    def update(self, progress: dict[str, Any]) -> None:
        self.dialog.set("text", Label=progress["text"])
        self.dialog.set("detail", Label=progress["detail"])
        self.dialog.set("bar", ProgressValue=round(100 * progress["share"]))
        self.dialog.set("stop", Enabled=progress["can_stop"])

    def close(self) -> None:
        self.dialog.window.dispose()
