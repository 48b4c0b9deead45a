"""Warn where a sheet shows a person something else than its cells tell a program.

A row that looks struck off is still used: leaving a client out is worse than a needless visit.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.workbook.grid import Cell, shown
from atplanner.workbook.names import fold
from atplanner.workbook.parsing.spellings import choice_in
from atplanner.workbook.parsing.values import NUMERIC
from atplanner.workbook.tables.guesses import MOST_COLUMNS
from atplanner.workbook.tables.headers import vocabulary
from atplanner.workbook.tables.layout import Layout
from atplanner.workbook.tables.table import Row, Table, diagnostic_at

_PAUSED = re.compile(
    r"on hold|hold|postponed|paused|deceased|died|passed away|rip|duplicate|do not \w+|inactive"
    r"|declined|off road|off the road|out of service|sold|aplazad[oa]|pospuest[oa]|en pausa|baja"
    r"|fallecid[oa]|duplicad[oa]|no entregar|averiad[oa]|fuera de servicio|ajornat|ajornada|baixa"
    r"|difunta?|defuncio|duplicat|no lliurar|avariat|avariada|fora de servei"
)
_STATUS = re.compile(r"\b(?:status|state|progress|estado|estat|situacion?)\b")


def remarks(table: Table, layout: Layout) -> Iterator[Diagnostic]:
    grid = table.grid
    if grid.remark:
        yield Diagnostic(grid.remark, table.sheet.name, where=grid.name)
    hidden = sorted(grid.hidden_rows.intersection(table.lines))
    for rows, text in (
        (hidden, _("Hidden or filtered rows are included: {rows}. Delete them to leave them out.")),
        (layout.totals, _("Rows of totals are left out: {rows}.")),
        (layout.footnotes, _("Rows that hold only a remark are left out: {rows}.")),
    ):
        if rows:
            text = text.format(rows=formatting.some(str(row + 1) for row in rows))
            yield diagnostic_at(table.sheet.name, grid, rows[0], None, None, text)
    if table.sheet.least_columns == 1:  # not the sheets that we fill ourselves
        yield from _crossed_out(table)
        yield from _marked_off(table)
        yield from _merged_numbers(table)


def _has_stops(table: Table) -> bool:
    return "Earliest" in table.values


def _how_to_remove(table: Table) -> str:
    if _has_stops(table):
        return _(
            "If no van needs to go, delete the row, or once it is planned, mark it on Schedule."
        )
    return _("Delete the row to leave it out.")


def _crossed_out(table: Table) -> Iterator[Diagnostic]:
    grid, read, found = table.grid, table.header.read, dict[int, int]()
    for index, line in enumerate(table.lines if grid.struck else ()):
        struck = [
            at for at in read if at in grid.struck.get(line, ()) and shown(grid.cell(line, at))
        ]
        found |= {index: struck[0]} if struck else {}
    advice = f"{_('It is crossed out, but still counts.')} {_how_to_remove(table)}"
    yield from table.each(list(found), lambda row: row.quote_at(found[row.index], advice))


def _marked_off(table: Table) -> Iterator[Diagnostic]:
    """A column of the user's says `cancelled`, or is called so and ticked."""
    grid, header, found = table.grid, table.header, dict[int, int]()
    endings = ("cancelled", "done") if _has_stops(table) else ("cancelled",)
    own = [at for at in header.strangers if at not in header.read][:MOST_COLUMNS]
    for at in (*own, *header.sources("Notes")):
        title, cells = fold(shown(grid.cell(header.row, at))), grid.column(at, table.lines)
        kinds = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str | bool)][:1000]
        if choice_in(title[:40], endings):
            marks = {
                c for c in set(cells) if shown(c) and choice_in(shown(c)[:40], ("no",)) is None
            }
        else:
            # Under another title, “done” may be about a form or a phone call.
            is_status = bool(_STATUS.search(title))
            meant = endings if is_status else endings[:1]
            marks = {cell for cell in kinds if _says(cell, meant, is_status)}
        found |= {index: at for index, cell in enumerate(cells if marks else ()) if cell in marks}
    advice = f"{_('That is not heeded, so the row still counts.')} {_how_to_remove(table)}"
    yield from table.each(sorted(found), lambda row: row.quote_at(found[row.index], advice))


def _says(cell: Cell, endings: tuple[str, ...], is_status: bool) -> bool:
    clause = re.split(r"[-,;:(!\d]| (?:by|on|por|per|el) ", fold(shown(cell)[:80]))[0].strip(" .")
    words = (
        clause.split() if is_status and not re.search(r"\b(?:not?|to|sin|por)\b", clause) else []
    )
    is_paused = is_status and bool(_PAUSED.fullmatch(clause))
    return is_paused or any(choice_in(part, endings) for part in (clause, *words[-1:]) if part)


def _merged_numbers(table: Table) -> Iterator[Diagnostic]:
    if not table.grid.spread:
        return
    names = (n for n in table.header.names if table.sheet[n].type in NUMERIC)
    numeric = {at for name in names for at in table.header.sources(name)}
    index = {line: at for at, line in enumerate(table.lines)}
    found = {
        index[line]: at
        for line, at in table.grid.spread
        if at in numeric and line in index and shown(table.grid.cell(line, at))
    }
    advice = _("It is merged with the row above, and counts in each. Give each row its own number.")
    yield from table.each(sorted(found), lambda row: row.quote_at(found[row.index], advice))


def pasted_twice(table: Table, are_ids_ours: bool) -> Iterator[Diagnostic]:
    """Two IDs that the user has chosen say that two stops are meant."""
    header, first, twins = table.header, dict[tuple[object, ...], Row](), dict[int, Row]()
    names = [name for name in header.names if not table.sheet[name].filled]
    for row in table.rows if _has_stops(table) else ():
        id_ = "" if are_ids_ours else fold(row.id)
        if any(row[name] for name in ("Name", "Address", "Item", "Phone")):
            typed = (fold(v) if isinstance(v := row[name], str) else v for name in names)
            earlier = first.setdefault((id_, *typed), row)
            twins |= {row.index: earlier} if earlier != row else {}
    text = _(
        "This row is the same as row {row}, and both are planned. Delete one, or if both are "
        "meant, make them differ in Notes."
    )
    yield from table.each(
        list(twins), lambda row: row.diagnostic(None, text.format(row=twins[row.index].line + 1))
    )


def other_tables(table: Table, layout: Layout) -> Iterator[tuple[Diagnostic, bool]]:
    """Yield a problem for each, and whether it may list clients, who must not be left out."""
    for rows in layout.others:
        titles = (shown(cell) for line in rows[:3] for cell in table.grid.rows[line])
        named = {vocabulary(table.sheet).find(title) for title in titles}
        has_clients = _has_stops(table) and not named.isdisjoint(("Name", "Address", "Latitude"))
        text = _(
            "Rows {first} to {last} look like another table, and are not read. Move them to a "
            "sheet of their own."
        ).format(first=rows.start + 1, last=rows.stop)
        yield diagnostic_at(table.sheet.name, table.grid, rows.start, None, None, text), has_clients
