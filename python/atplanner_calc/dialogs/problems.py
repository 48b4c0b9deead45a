"""The list of problems. It stays open while the user corrects them, and jumps to their cells."""

from __future__ import annotations

from typing import Any, Callable

from atplanner_calc.dialogs.base import Dialog, Listener
from atplanner_calc.language import _
from atplanner_calc.view import go_to

MOST_LISTED = 5000


class ProblemsDialog:
    def __init__(
        self, frame: Any, problems: list[dict[str, Any]], again: Callable[[], None]
    ) -> None:
        self.frame, self.problems, self.open = frame, problems[:MOST_LISTED], True
        self.dialog = dialog = Dialog("problems", frame, _("Please check"))
        intro = _("Problems found: {count}. Choose one to go to its cell.")
        dialog.set("intro", Label=intro.format(count=len(problems)))
        dialog["list"].addItems(tuple(problem["text"] for problem in self.problems), 0)
        dialog["list"].addItemListener(Listener(self._chosen))
        dialog.button("again", _("Try again"), again)
        dialog.button("close", _("Close"), self.close)
        dialog["list"].selectItemPos(0, True)
        self._chosen()
        dialog.show(self.close, 0.85)
        dialog["list"].setFocus()

    def _chosen(self) -> None:
        problem = self.problems[max(self.dialog["list"].SelectedItemPos, 0)]
        self.dialog.set("detail", Label=problem["text"])
        if problem["cell"]:
            go_to(self.frame, *problem["cell"])

    def close(self) -> None:
        if self.open:
            self.open = False
            self.dialog.window.dispose()
