"""Apply the changes that a command has described: all of them, or none."""

from __future__ import annotations

import functools
import itertools
from typing import Any, Iterator

from atplanner_calc import results
from atplanner_calc.charts import add_charts
from atplanner_calc.failures import Refusal
from atplanner_calc.language import _
from atplanner_calc.libreoffice import area
from atplanner_calc.marks import find_marks, replace_marks
from atplanner_calc.painting import add_pictures, paint
from atplanner_calc.reading import used_area
from atplanner_calc.references import references_to
from atplanner_calc.styles import cell_style, number_format
from atplanner_calc.undo import one_step, perform, record, unrecorded

_CONTENTS, _COMMENTS = 1 | 2 | 4 | 16, 8
"""com.sun.star.sheet.CellFlags: the first are values, dates, texts and formulas."""


def _changed_meanwhile(name: str) -> Refusal:
    text = _("The sheet “{sheet}” changed meanwhile, so nothing was written. Please try again.")
    return Refusal(text.format(sheet=name))


def _formula_refusal(cell: str) -> Refusal:
    text = _("The cell {cell} holds a formula, so nothing was written. Type a value there first.")
    return Refusal(text.format(cell=cell))


def _holding(cells: Any, kinds: int) -> Any:
    """For a column that was never used, Calc answers with cells of the one before it."""
    return cells.queryContentCells(kinds).queryIntersection(cells.RangeAddress)


def _write_column(cells: Any, values: list[Any]) -> Iterator[None]:
    """setDataArray is much faster, but it deletes comments."""
    if not _holding(cells, _COMMENTS).Count:
        yield cells.setDataArray(tuple((value,) for value in values))
        return
    for row, value in enumerate(values):
        cell = cells.getCellByPosition(0, row)
        if value != "":
            yield cell.setString(value) if isinstance(value, str) else cell.setValue(value)


class Changes:
    def __init__(self, document: Any, reply: dict[str, Any], read: dict[str, Any]) -> None:
        """`read` holds the values of each sheet as the engine got them."""
        self.document, self.reply, self.read = document, reply, read
        self.sheets, self.results = document.Sheets, results.sheets(document)
        self.pages, self.removed = reply["pages"], reply["removed"]
        self.notices: list[str] = []

    def apply(self) -> None:
        document, marks = self.document, self.reply["marks"]
        edits = [edit for edit in self.reply["edits"] if self._still_fits(edit)]
        old_marks = find_marks(document, marks["style"]["name"]) if marks else []
        marking = marks and (old_marks or marks["cells"]) and not document.isReadonly()
        if self.pages or self.removed or edits:
            self._check_access(edits)
        elif not marking:
            return
        # Without a drawing layer, undoing the insertion of a sheet would leave its pictures behind.
        self.sheets.getByIndex(0).getDrawPage()
        with one_step(document, f"AT Planner: {self.reply['title']}"):
            for key in self.removed:
                self._retire(key)
            self._add_pages()
            for edit in edits:
                self._edit(edit)
            if marking:
                self._mark(cell_style(document, marks["style"]), old_marks, marks["cells"])
            self._record()

    def _still_fits(self, edit: dict[str, Any]) -> bool:
        name = edit["sheet"]
        if name not in self.read or (
            self.sheets.hasByName(name)
            and used_area(self.sheets.getByName(name)).getDataArray() == self.read[name]
        ):
            return True
        if edit["optional"]:
            return False
        raise _changed_meanwhile(name)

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
                raise _changed_meanwhile(page["name"])

    def _retire(self, key: str) -> None:
        """Remove an old result, unless the user has written on it."""
        name = self.results[key]
        if results.is_untouched(self.document, key) and self.sheets.Count > 1:
            self.sheets.removeByName(name)
            return
        numbered = (
            _("{sheet} (yours {number})").format(sheet=name, number=n) for n in itertools.count(1)
        )
        kept = next(choice for choice in numbered if not self.sheets.hasByName(choice))
        self.sheets.getByName(name).Name = kept
        text = _("You had changed the sheet “{sheet}”, so it was kept as “{kept}”.")
        self.notices.append(text.format(sheet=name, kept=kept))

    def _add_pages(self) -> None:
        """All sheets exist before any is painted, because their formulas cite one another."""
        repairs = []
        for page in self.pages:
            position = self.sheets.Count
            if page["key"] in self.results:
                position = self.sheets.getByName(page["name"]).RangeAddress.Sheet
                repairs += references_to(self.document, page["name"], list(self.results.values()))
                self._retire(page["key"])
            self.sheets.insertNewByName(page["name"], position)
        for page in self.pages:
            perform(self.document, functools.partial(paint, self.document, page))
            # Undo takes pictures away with their sheet, and Redo brings them back with it.
            unrecorded(self.document, functools.partial(self._add_objects, page))
        for repair in repairs:
            repair()

    def _add_objects(self, page: dict[str, Any]) -> Iterator[None]:
        add_pictures(self.document, page)
        yield
        add_charts(self.document, page)

    def _edit(self, edit: dict[str, Any]) -> None:
        def cells(run: dict[str, Any]) -> Any:
            return area(self.sheets.getByName(edit["sheet"]), run["box"])

        def write() -> Iterator[None]:
            for run in edit["runs"]:
                yield from _write_column(cells(run), run["values"])

        def clear() -> Iterator[None]:
            for run in edit["runs"]:
                yield cells(run).clearContents(_CONTENTS)

        edit["runs"] = [run for run in edit["runs"] if self._may_write(edit, run, cells(run))]
        for run in edit["runs"]:
            cells(run).clearContents(_CONTENTS)  # undoing this brings back what was there
            if _holding(cells(run), _CONTENTS).Count:  # Calc declines without a word
                raise _formula_refusal(cells(run).AbsoluteName)
            if run["style"]:
                cells(run).CellStyle = cell_style(self.document, run["style"])
            elif run["format"] and not self._has_format(cells(run)):
                cells(run).NumberFormat = number_format(self.document, run["format"])
        for column, width in edit["widths"]:
            self.sheets.getByName(edit["sheet"]).Columns.getByIndex(column).Width = 100 * width
        perform(self.document, write, clear)

    @staticmethod
    def _may_write(edit: dict[str, Any], run: dict[str, Any], cells: Any) -> bool:
        """The engine sees values only, so it cannot know that it would overwrite a formula."""
        formulas = _holding(cells, 16)
        if not formulas.Count or not any(value != "" for value in run["values"]):
            return True
        if edit["optional"]:
            return False
        raise _formula_refusal(formulas.RangeAddressesAsString)

    def _has_format(self, cells: Any) -> bool:
        return not self.document.NumberFormats.getByKey(cells.NumberFormat).StandardFormat

    def _mark(self, style: str, old: Any, new: Any) -> None:
        swap = functools.partial(replace_marks, self.document, style)
        new = [mark for mark in new if self.sheets.hasByName(mark[0])]
        old = [mark for mark in old if self.sheets.hasByName(mark[0])]
        perform(self.document, lambda: swap(old, new), lambda: swap(new, old))

    def _record(self) -> None:
        written = {page["key"]: page["name"] for page in self.pages if page["key"]}
        before = results.stored(self.document)
        after = results.recorded(self.document, written, self.removed)
        after[results.FORMAT] = float(self.reply["format"])
        store = functools.partial(results.store, self.document)
        record(self.document, lambda: store(after), lambda: store(before))
