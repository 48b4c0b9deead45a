"""Put the engine's pages on sheets. A result keeps its sheet, so what points at it stays whole."""

from __future__ import annotations

import functools
import itertools
from typing import Any, Iterator

from atplanner_calc.language import _
from atplanner_calc.libreoffice import area
from atplanner_calc.sheets import results
from atplanner_calc.sheets.charts import add_charts
from atplanner_calc.sheets.painting import add_pictures, paint
from atplanner_calc.sheets.reading import used_area
from atplanner_calc.sheets.references import is_referred_to
from atplanner_calc.sheets.undo import perform, unrecorded

_EVERYTHING = 1023
"""All of com.sun.star.sheet.CellFlags."""


class Pages:
    def __init__(self, document: Any, notices: list[str]) -> None:
        self.document, self.sheets, self.notices = document, document.Sheets, notices
        self.results = results.sheets(document)
        self.emptied: dict[str, str] = {}

    def remove(self, key: str, placeholder: dict[str, Any]) -> None:
        name = self.results[key]
        if self.sheets.Count == 1 or is_referred_to(self.document, name, self.results.values()):
            self.emptied[key] = name
            self._refresh(key, {**placeholder, "name": name})
        elif results.is_untouched(self.document, key):
            self.sheets.removeByName(name)
        else:
            self.sheets.getByName(name).Name = self._keep(name)

    def _keep(self, name: str) -> str:
        """Return the name for a result that the user has written on."""
        text = _("{sheet} (yours {number})")
        numbered = (text.format(sheet=name, number=n) for n in itertools.count(1))
        kept = next(choice for choice in numbered if not self.sheets.hasByName(choice))
        text = _("You had changed the sheet “{sheet}”, so it was kept as “{kept}”.")
        self.notices.append(text.format(sheet=name, kept=kept))
        return kept

    def write(self, pages: list[dict[str, Any]], places: dict[str, str]) -> None:
        """All sheets exist before any is painted, because their formulas cite one another.

        `places` names the sheet that a new one follows.
        """
        new = [page["name"] for page in pages if page["key"] not in self.results]
        for name in (*(n for n in new if n not in places), *(n for n in places if n in new)):
            names = self.sheets.ElementNames
            at = names.index(places[name]) + 1 if places.get(name) in names else len(names)
            self.sheets.insertNewByName(name, at)
        for page in pages:
            if page["key"] in self.results:
                self._refresh(page["key"], page)
            else:
                perform(self.document, functools.partial(paint, self.document, page))
                # Undo takes pictures away with their sheet, and Redo brings them back with it.
                unrecorded(self.document, functools.partial(self._add_objects, page))

    def _add_objects(self, page: dict[str, Any]) -> Iterator[None]:
        add_pictures(self.document, page)
        yield
        add_charts(self.document, page)

    def _refresh(self, key: str, page: dict[str, Any]) -> None:
        def forth() -> Iterator[object]:
            yield from paint(self.document, page)
            yield from self._add_objects(page)

        def back() -> Iterator[object]:
            yield self.sheets.getByName(page["name"]).clearContents(_EVERYTHING)

        sheet = self.sheets.getByName(page["name"])
        if not results.is_untouched(self.document, key):
            self.sheets.copyByName(sheet.Name, self._keep(sheet.Name), sheet.RangeAddress.Sheet + 1)
        _wipe(sheet, page)
        perform(self.document, forth, back)


def _wipe(sheet: Any, page: dict[str, Any]) -> None:
    """Calc records all this, so Undo brings back the sizes of all that the page will touch."""
    end = used_area(sheet).RangeAddress
    rows = max([end.EndRow, page["next_row"], *(row for row, _height in page["heights"])]) + 100
    columns = max(end.EndColumn, page["last_column"], len(page["widths"]))
    touched = area(sheet, (0, 0, min(rows, sheet.Rows.Count - 1), columns))
    sheet.clearContents(_EVERYTHING)
    touched.Columns.IsVisible = True
    touched.Columns.Width = 2258
    touched.Rows.IsVisible = True
    touched.Rows.Height = 452
    sheet.removeAllManualPageBreaks()
    sheet.setPrintAreas(())
