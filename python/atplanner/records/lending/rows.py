"""From the register's sheets to records and back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from atplanner.core.diagnostics import Diagnostics
from atplanner.records.identity import loans_named, taken_ids
from atplanner.records.model import Borrower, Item, Loan, Movement, Records
from atplanner.records.stock import family_index
from atplanner.workbook.grid import Book
from atplanner.workbook.names import Index, fold
from atplanner.workbook.schema import sheets
from atplanner.workbook.settings import Settings, read_settings
from atplanner.workbook.tables.reader import locate_table, read_table
from atplanner.workbook.tables.table import Row, Table, assign_ids, reject_repeats

SHEETS = ("Loans", "Items", "Borrowers")


@dataclass(frozen=True)
class RegisterSheets:
    settings: Settings
    tables: dict[str, Table]

    def row(self, sheet: str, id_: str) -> Row:
        table = self.tables[sheet]
        return Row(table, table.values[table.sheet.fields[0].name].index(id_))


def has_register(book: Book) -> bool:
    """A sheet Loans without our columns, or without Borrowers beside it, is the user's own."""
    if not (book.tabs_of("Loans") and book.tabs_of("Borrowers")):
        return False
    header = locate_table(book, "Loans")[1]
    return header is not None and header.has("Borrower") and header.has("Family")


def read_sheets(
    book: Book, diagnostics: Diagnostics, names: Iterable[str] = SHEETS
) -> RegisterSheets:
    """The sheets that are not named may be missing. Each loan gets its ID."""
    settings = read_settings(book, "Loan settings", diagnostics)
    found = {name: read_table(book, name, diagnostics, required=name in names) for name in SHEETS}
    tables = {name: table for name, table in found.items() if table}
    for table in tables.values():
        key = table.sheet.fields[0].name
        ids = [fold(id_) for id_ in table.values[key] if id_]
        if len(set(ids)) < len(ids):
            reject_repeats(table)
            repeated = (row for row in table.rows if row.id)
            diagnostics.errors += [f for row in repeated for f in row.faults if f.column == key]
    diagnostics.stop_on_errors()
    loans = tables.get("Loans")
    if loans and not all(loans.values["ID"]):
        taken = taken_ids(book) | loans_named(book) | {fold(row.id) for row in loans.rows}
        assign_ids((row for row in loans.rows if not row.id), "L", taken)
    return RegisterSheets(settings, tables)


def with_register(records: Records, given: RegisterSheets) -> Records:
    """`records` has the families."""
    families = family_index(records)
    items = _columns(given.tables.get("Items"), "Items")
    items["Family"] = _spelled(items["Family"], records.families, lambda: families)
    people = _columns(given.tables.get("Borrowers"), "Borrowers")
    records = replace(
        records,
        items={one.id: one for one in map(Item, *items.values()) if one.id},
        borrowers={one.id: one for one in map(Borrower, *people.values()) if one.id},
        loan_days=given.settings["Loan length (days)"],
    )
    table = given.tables.get("Loans")
    loans, known = _columns(table, "Loans"), records.borrowers
    for column, ids, index in (
        ("Family", records.families, lambda: families),
        ("Tag", records.items, lambda: Index((tag, tag) for tag in records.items)),
        (
            "Borrower",
            known,
            lambda: Index(
                ((i, i) for i in known), ((b.name, i) for i, b in known.items() if b.name)
            ),
        ),
    ):
        loans[column] = _spelled(loans[column], ids, index)
    found = list(map(Loan, *loans.values()))
    for at, faults in table.faults.items() if table else ():
        if faults:
            found[at] = replace(
                found[at], quantity=found[at].quantity or 1, fault=faults[0].message
            )
    return replace(records, loans={loan.id: loan for loan in found})


def movements_of(loans: Iterable[Loan]) -> tuple[Movement, ...]:
    return tuple(
        Movement(date, loan.family, kind, loan.quantity, loan=loan.id)
        for loan in loans
        for date, kind in ((loan.lent, "loan"), (loan.returned, "return"))
        if date
    )


def _columns(table: Table | None, sheet: str) -> dict[str, list[Any]]:
    """A record's attributes are in the order of its sheet's declaration."""
    return {f.name: table.values[f.name] if table else [] for f in sheets()[sheet].fields}


def _spelled(typed: list[str | None], ids: Any, index: Any) -> list[str]:
    """Return the IDs as their own rows spell them. `index` is made only if some differ."""
    others = {text for text in set(typed) if text and text not in ids}
    known = index() if others else None
    found = {text: known.get(text) or text for text in others} if known else {}
    return [found.get(text, text) if text else "" for text in typed]


def values_of(record: Loan | Item | Borrower, sheet: str) -> dict[str, Any]:
    names = (field.name for field in sheets()[sheet].fields)
    return {
        name: getattr(record, slot) for name, slot in zip(names, record.__slots__, strict=False)
    }
