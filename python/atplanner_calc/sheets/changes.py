"""Apply the changes that a command has described: all of them, or none."""

from __future__ import annotations

import functools
from typing import Any

from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.sheets import results
from atplanner_calc.sheets.editing import apply_edit, changed_meanwhile, still_fitting
from atplanner_calc.sheets.folding import quietly, set_visible
from atplanner_calc.sheets.marks import find_marks, replace_marks
from atplanner_calc.sheets.moving import move_rows
from atplanner_calc.sheets.pages import Pages
from atplanner_calc.sheets.styles import cell_style
from atplanner_calc.sheets.undo import one_step, perform, record


class Changes:
    def __init__(self, document: Any, reply: dict[str, Any], read: dict[str, Any]) -> None:
        """`read` holds the values of each sheet as the engine got them."""
        self.document, self.reply, self.read = document, reply, read
        self.sheets, self.results = document.Sheets, results.sheets(document)
        self.pages, self.removed = reply["pages"], reply["removed"]
        self.notices: list[str] = []

    def apply(self) -> None:
        document, reply, marks = self.document, self.reply, self.reply["marks"]
        tabs = reply["tabs"]
        edits = [self._fitting(edit) for edit in reply["edits"]]
        old_marks = find_marks(document, marks["style"]["name"]) if marks else []
        marking = marks and (old_marks or marks["cells"]) and not document.isReadonly()
        is_changing = self.pages or self.removed or edits or reply["must_remember"]
        if is_changing:
            self._check_access(edits)
        elif not marking:
            return quietly(document, set_visible(document, tabs["show"], tabs["hide"]))
        # Without a drawing layer, undoing the insertion of a sheet would leave its pictures behind.
        self.sheets.getByIndex(0).getDrawPage()
        with one_step(document, f"AT Planner: {reply['title']}"):
            pages = Pages(document, self.notices)
            for key in self.removed:
                pages.remove(key, reply["placeholder"])
            pages.write(self.pages, tabs["places"])
            for edit in edits:
                apply_edit(document, edit)
            if marking:
                self._mark(cell_style(document, marks["style"]), old_marks, marks["cells"])
            for edit in (edit for edit in edits if edit["rows"]):
                move_rows(document, edit["sheet"], edit["rows"]["top"], edit["rows"]["order"])
            if is_changing:
                self._record(pages.emptied)
            perform(
                document,
                lambda: set_visible(document, tabs["show"], tabs["hide"]),
                lambda: set_visible(document, tabs["hide"], tabs["show"]),
            )
        return None

    def _fitting(self, edit: dict[str, Any]) -> dict[str, Any]:
        name = edit["sheet"]
        fitting = still_fitting(self.document, edit, self.read[name]) if name in self.read else edit
        if fitting is not edit:
            text = _(
                "The sheet “{sheet}” changed meanwhile, so not all of its light green cells were "
                "filled in. Run the command again."
            )
            self.notices.append(text.format(sheet=name))
        return fitting

    def _check_access(self, edits: list[dict[str, Any]]) -> None:
        if self.document.isReadonly():
            raise Refusal(
                _("This workbook is read-only. Choose File > Save As, and work in the new copy.")
            )
        if (self.pages or self.removed) and self.document.isProtected():
            raise Refusal(
                _("No sheet can be added. Switch off Tools > Protect Spreadsheet Structure.")
            )
        keys = [*self.removed, *(page["key"] for page in self.pages)]
        for name in [*(edit["sheet"] for edit in edits), *map(self.results.get, keys)]:
            if name and self.sheets.hasByName(name) and self.sheets.getByName(name).isProtected():
                text = _(
                    "The sheet “{sheet}” is protected. Switch off Tools > Protect Sheet there."
                )
                raise Refusal(text.format(sheet=name))
        for page in self.pages:
            if (
                self.sheets.hasByName(page["name"])
                and self.results.get(page["key"]) != page["name"]
            ):
                raise changed_meanwhile(page["name"])

    def _mark(self, style: str, old: Any, new: Any) -> None:
        swap = functools.partial(replace_marks, self.document, style)
        new = [mark for mark in new if self.sheets.hasByName(mark[0])]
        old = [mark for mark in old if self.sheets.hasByName(mark[0])]
        perform(self.document, lambda: swap(old, new), lambda: swap(new, old))

    def _record(self, emptied: dict[str, str]) -> None:
        written = {page["key"]: page["name"] for page in self.pages if page["key"]}
        before = results.stored(self.document)
        after = results.recorded(self.document, written, emptied, self.removed)
        after.update(self.reply["properties"])
        store = functools.partial(results.store, self.document)
        record(self.document, lambda: store(after), lambda: store(before))
