"""Remove old personal data, and export or erase one person's. The figures stay whole."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from atplanner.commands.common import personal_data, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.commands.loans.desk import papers_folder
from atplanner.commands.loans.papers import slip_name
from atplanner.commands.loans.picking import Picker
from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.core.writing import write_files
from atplanner.loans.search import Search, digits
from atplanner.records.identity import STOP_SHEETS
from atplanner.records.lending.rows import has_register
from atplanner.records.model import Records
from atplanner.records.rows import own_titles
from atplanner.report.tables import Column, ResultTable
from atplanner.workbook.grid import shown
from atplanner.workbook.names import fold
from atplanner.workbook.tables.table import Row


def _records(context: Context) -> Records:
    """Those who only plan routes have an archive too, and get no sheets for loans."""
    return (
        Ledger(context, week=False, loans=True).records if has_register(context.book) else Records()
    )


def _rows(context: Context, *sheets: str) -> list[Row]:
    return [
        row for name in sheets if (table := steps.find_table(context, name)) for row in table.rows
    ]


def _own_cells() -> Entry:
    label = _("Also empty my own columns and comments in those rows, such as door codes")
    return Entry("Own", label, "", "check", True)


def _blank(context: Context, rows: Iterable[Row], own_too: bool) -> None:
    own: dict[str, dict[int, str]] = {}
    for row in rows:
        grid, edit = row.table.grid, context.edit(row.table.grid)
        if grid.name not in own:
            own[grid.name] = own_titles(row.table) if own_too else {}
        others = (at for at in own[grid.name] if not grid.is_formula(row.line, at))
        for at in {*personal_data.personal_columns(row), *others}:
            if shown(grid.cell(row.line, at)):
                edit.put(row.line, at, None)
        for at in list(grid.notes.get(row.line, ())) if own_too else ():
            edit.note(row.line, at, "")


def _finish(context: Context, files: Sequence[Path]) -> None:
    """The lists that hold names are made afresh when they are next wanted."""
    context.remove_results("today", "recall")
    kept = []
    for file in files:
        try:
            file.unlink()
        except OSError:
            kept.append(str(file))
        with contextlib.suppress(OSError):  # it may hold the user's own files
            file.parent.rmdir()
    text = _("Done. Save the workbook and close it: until then, Undo can bring the cells back.")
    locked = _("These files could not be deleted. Close them, and try again: {files}")
    context.message = "\n\n".join(
        [text, *[locked.format(files=formatting.some(kept, 3))] * bool(kept)]
    )


def _summary(borrowers: int, stops: int, files: int) -> str:
    text = _(
        "Rows on Borrowers: {borrowers}. Rows on Archive: {stops}. Files of driver sheets and loan "
        "papers, which Undo cannot bring back: {files}."
    )
    return text.format(borrowers=borrowers, stops=stops, files=files)


def remove_old(context: Context) -> None:
    records = _records(context)
    old = personal_data.expired(context, records)
    if not old:
        text = _(
            "Nothing personal is older than {date}. The loan settings say how long it is kept."
        )
        context.message = text.format(date=old.before)
        return
    intro = _(
        "This removes names, addresses, phones and notes from all that ended before {date}. Dates, "
        "items and counts stay."
    ).format(date=old.before)
    own, names = _own_cells(), formatting.some((row.label for row in old.borrowers), 200)
    summary = f"{_summary(len(old.borrowers), len(old.stops), len(old.files))}\n\n{names}"
    context.ask(
        Form(
            context.title,
            intro,
            [own, Entry("Summary", "", "", "summary", summary)],
            {"ok": _("Remove")},
        )
    )
    ended = (x for x in _rows(context, "Loans") if x.id in records.loans) if records.loans else ()
    loans = [x for x in ended if (records.loans[x.id].closed or old.before) < old.before]
    _blank(context, [*old.borrowers, *old.stops, *loans], own.value)
    _by_id(
        context,
        records,
        _rows(context, "Loans") if old.borrowers else [],
        {x.id for x in old.borrowers},
    )
    _finish(context, old.files)


def _by_id(context: Context, records: Records, loans: Iterable[Row], ids: set[str]) -> None:
    """A loan may name its borrower by name. It must lose that, and still count as theirs."""
    for row in (row for row in loans if row.id in records.loans):
        if (id_ := records.loans[row.id].borrower) in ids and row["Borrower"] != id_:
            context.edit(row.table.grid).set(row.table, row.line, "Borrower", id_)


@dataclass(frozen=True)
class _Person:
    """A stop is theirs if it names their loan, or has their name and their phone or address."""

    row: Row
    loans: list[Row]
    stops: list[Row]
    archived: list[Row]
    files: list[Path]

    @classmethod
    def of(cls, context: Context, records: Records, row: Row) -> _Person:
        id_ = row.id if row.table.sheet.name == "Borrowers" else None
        ids = {loan.id for loan in records.loans.values() if loan.borrower == id_}
        name, phone, address = _identity(row)

        def is_theirs(stop: Row) -> bool:
            other = _identity(stop)
            is_alike = (phone and phone == other[1]) or (address and address == other[2])
            return (
                stop["Loan"] in ids
                or other == (name, phone, address)
                or bool(name == other[0] and is_alike)
            )

        stops, archived = (
            list(filter(is_theirs, _rows(context, *s))) for s in (STOP_SHEETS, ["Archive"])
        )
        papers = {"messages.pdf", "person.csv", *map(slip_name, ids)}
        files = [file for file in personal_data.loan_papers(context) if file.name in papers]
        marks = [re.escape(mark) for mark in (*(x.id for x in archived), row["Name"]) if mark]
        for printed in personal_data.driver_prints(context) if marks else ():
            texts = "\n".join(map(personal_data.words_in, printed))
            files += printed if re.search(rf"(?<!\w)(?:{'|'.join(marks)})(?!\w)", texts) else []
        loans = [one for one in _rows(context, "Loans") if one.id in ids] if ids else []
        return cls(row, loans, stops, archived, files)

    @property
    def rows(self) -> list[Row]:
        return list(dict.fromkeys([self.row, *self.loans, *self.stops, *self.archived]))

    def as_csv(self) -> bytes:
        cells = []
        for row in self.rows:
            grid, top = row.table.grid, row.table.header.row
            texts = [
                *enumerate(map(shown, grid.rows[row.line])),
                *grid.notes.get(row.line, {}).items(),
            ]
            cells += [
                [grid.name, row.id, shown(grid.cell(top, at)), text] for at, text in texts if text
            ]
        return ResultTable(
            [Column(title) for title in (_("Sheet"), _("ID"), _("Column"), _("Value"))], cells
        ).as_csv()


def _identity(row: Row) -> tuple[str, str, str]:
    return fold(row["Name"] or ""), digits(row["Phone"] or "")[-9:], fold(row["Address"] or "")


def one_person(context: Context) -> None:
    records = _records(context)
    rows = _rows(context, *["Borrowers"] * bool(records.borrowers), *STOP_SHEETS, "Archive")
    people: dict[object, Row] = {}
    for row in (row for row in rows if any(_identity(row))):
        is_twin = row.table.sheet.name == "Borrowers" and _identity(row) in people
        people.setdefault(row if is_twin else _identity(row), row)
    search = Search(people.values(), lambda x: x.id, lambda x: " ".join(_identity(x)))
    explained = _("Type part of a name, a phone number or an address.")
    picker = Picker(
        "Search",
        _("Search"),
        explained,
        lambda query: search.find(query) if query else [],
        lambda x: f"{x.id} {x['Name']}  ·  {x['Phone']}  ·  {x['Address']}",
    )
    own, note = _own_cells(), Entry("Note", "", kind="note")
    buttons = {"export": _("Export"), "erase": _("Erase")}
    form, button = Form(context.title, "", [*picker.entries, own, note], buttons), "changed"
    while True:
        picker.refresh()
        person = _Person.of(context, records, picker.chosen) if picker.chosen else None
        is_borrower = bool(person and person.row.table.sheet.name == "Borrowers")
        note.value = (
            _summary(is_borrower, len(person.archived), len(person.files)) if person else ""
        )
        busy = [x.id for x in person.loans if not records.loans[x.id].closed] if person else []
        if button != "changed" and person is None:
            form.complain("Search", _("Type a name, and click the person in the list."))
        elif person and button == "export":
            write_files(papers_folder(context), {"person.csv": person.as_csv()})
            text = _("All their rows are in {file}. Delete it once you have handed it over.")
            context.message = text.format(file=papers_folder(context) / "person.csv")
            return
        elif person and button == "erase" and (busy or person.stops):
            text = _(
                "These are open, or in this week: {ids}. End them, and start the next week first."
            )
            form.error = text.format(ids=formatting.some([*busy, *(x.id for x in person.stops)]))
        elif person and button == "erase":
            break
        button = context.ask(form)
    _blank(context, person.rows, own.value)
    _by_id(context, records, person.loans, {person.row.id})
    _finish(context, person.files)
    context.remarks.append(
        _("An address that was looked up stays known until “Forget servers and addresses”.")
    )
