"""Read another program's list: each row may name a person, an item, and a loan between them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import N_, _
from atplanner.loans.search import digits
from atplanner.records.lending.counter import NewId
from atplanner.records.lending.rules import RESERVED, WAITING
from atplanner.records.model import READY, Borrower, Family, Item, Loan, Records
from atplanner.records.stock import family_index
from atplanner.workbook.grid import Grid, shown
from atplanner.workbook.names import Vocabulary, fold
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.spellings import choice_in
from atplanner.workbook.parsing.values import complaint, habits_of, read_value
from atplanner.workbook.schema import Field, sheets
from atplanner.workbook.tables.headers import HEADER_WITHIN_ROWS

MOST_ROWS, MOST_NEW_FAMILIES = 100_000, 200
_ROLES = {
    # Our name for it: its sheet, and what other programs call it.
    "Name": ("Borrowers", "borrower name|member name|member|user|checked out to|nombre|nom"),
    "Borrower": ("Loans", "borrower id|member id|member number|membership id|customer id|user id"),
    "Phone": ("Borrowers", "contact number|telefono"),
    "Address": ("Borrowers", "home address"),
    "Email": ("Borrowers", "email address"),
    "Family": ("Items", "category|item type|type|product|equipment|item|item name|categoria"),
    "Tag": ("Items", "asset tag|barcode|item id|item code|item number|sku|code|codigo|codi"),
    "Model": ("Items", "make and model|make"),
    "Serial": ("Items", "s/n|numero de serie"),
    "Value": ("Items", "price|cost|replacement cost|purchase cost|precio|preu"),
    "Condition": ("Items", "item condition"),
    "Inspected": ("Items", "last inspection|last inspected|last service|last audit"),
    "Quantity": ("Loans", "number"),
    "Requested": ("Loans", "request date|date requested|waiting since"),
    "Lent": ("Loans", "checked out|checkout date|date out|loan date|start date|fecha prestamo"),
    "Due": ("Loans", "due date|due back|expected checkin date|expected return|vencimiento"),
    "Returned": ("Loans", "checked in|checkin date|return date|date back|fecha devolucion"),
}
_UNASKED = {
    **dict.fromkeys(("Latitude", "Longitude"), "Borrowers"),
    **dict.fromkeys(("Priority", "Transport", "Reserved", "Collect from", "Cancelled"), "Loans"),
    "Warehouse": "Items",
}
"""Columns with these titles are read too. The dialog has no room for them."""
_STATUS = Field("Status", "", aliases=("state", "estado", "estat"))
FATES = (N_("New borrowers"), N_("New items"), N_("New loans"), N_("New families"))
KNOWN, CLOSED, BAD = N_("Already there"), N_("Ended, and left out"), N_("Not imported")


def roles() -> list[Field]:
    return [replace(sheets()[s][name], required=False) for name, (s, _words) in _ROLES.items()]


def _unasked() -> list[Field]:
    return [_STATUS, *(sheets()[sheet][name] for name, sheet in _UNASKED.items())]


class Listing:
    """A file's rows, below the row that looks most like its header."""

    def __init__(self, grid: Grid) -> None:
        names = {f.name: [*f.aliases, *_ROLES[f.name][1].split("|")] for f in roles()}
        names |= {field.name: list(field.aliases) for field in _unasked()}
        self.grid, self.known = grid, Vocabulary(names)
        top = [list(map(shown, cells[:200])) for cells in grid.rows[:HEADER_WITHIN_ROWS]] or [[]]
        scores = [
            (len(set(map(self.known.find, row)) - {None}), sum(map(bool, row)) > 1) for row in top
        ]
        header = scores.index(max(scores))
        self.titles, below = top[header], range(header + 1, len(grid.rows))
        if len(below) > MOST_ROWS:
            text = _(
                "This sheet has {count} rows, and the limit is {most}. Split the work in parts."
            )
            raise InputError(text.format(count=len(below), most=MOST_ROWS))
        self.lines = [line for line in below if any(map(shown, grid.rows[line]))]

    def guess(self) -> dict[str, int]:
        """A Borrower column of words holds names."""
        found: dict[str, int] = {}
        for at, role in enumerate(map(self.known.find, self.titles)):
            cells = map(shown, self.grid.column(at, self.lines[:20]))
            is_named = role == "Borrower" and not any(map(digits, cells))
            found.setdefault("Name" if is_named else role or "", at)
        if (
            "Name" in found
            and "Tag" in found
            and not found.keys() & {"Family", "Lent", "Requested"}
        ):
            found["Family"] = found.pop("Name")  # a list of items, with their names
        titles = list(map(fold, self.titles))
        if "Name" in found and "id" in titles and not found.keys() & {"Borrower", "Tag", "Family"}:
            found["Borrower"] = titles.index("id")
        return {role: at for role, at in found.items() if role}

    def unasked(self) -> dict[str, int]:
        return {role: at for role, at in self.guess().items() if role not in _ROLES}

    def read(
        self, columns: Mapping[str, int], day_first: bool | None
    ) -> dict[int, dict[str, Any] | str]:
        """Return each row's values, or what is wrong with it."""
        rows: dict[int, Any] = {
            line: dict.fromkeys([*_ROLES, *_UNASKED, "Status"]) for line in self.lines
        }
        fields = [field for field in (*roles(), *_unasked()) if field.name in columns]
        cells = {f.name: self.grid.column(columns[f.name], self.lines) for f in fields}
        dates = [cell for f in fields if f.type == "date" for cell in dict.fromkeys(cells[f.name])]
        for field in fields:
            habits = habits_of(
                dates if field.type == "date" else cells[field.name], "", self.grid.delimiter
            )
            habits = habits if day_first is None else replace(habits, day_first=day_first)
            read = lru_cache(None, typed=True)(partial(read_value, field=field, habits=habits))
            for line, cell in zip(self.lines, cells[field.name], strict=True):
                try:
                    if isinstance(rows[line], dict):
                        rows[line][field.name] = read(cell)
                except Unreadable as error:
                    rows[line] = complaint(self.titles[columns[field.name]], cell, str(error))
        return rows


def _person_key(person: Borrower) -> tuple[str, str]:
    return fold(person.name), digits(person.phone)[-9:] or fold(person.address)


class Merger:
    """Adds what the register lacks. It changes nothing that is there, so a file can come twice."""

    def __init__(self, records: Records, new_id: NewId) -> None:
        self.before, self.new_id, self.index = records, new_id, family_index(records)
        self.families, self.items = dict(records.families), dict(records.items)
        self.people, self.loans = dict(records.borrowers), dict(records.loans)
        self.by_key = {_person_key(one): one.id for one in self.people.values() if one.name}
        self.by_name: dict[str, list[str]] = {}
        for one in self.people.values():
            self.by_name.setdefault(fold(one.name), []).append(one.id)
        self.spelled = {
            (kind, fold(i)): i for kind in "BI" for i in (self.people, self.items)[kind == "I"]
        }
        self.unmatched = Counter(map(self._loan_key, self.loans.values()))
        self.held = {x.tag for x in self.loans.values() if (x.lent or x.reserved) and not x.closed}
        self.counts, self.complaints = Counter[str](), dict[int, str]()
        self.added: list[str] = []

    @staticmethod
    def _loan_key(loan: Loan) -> tuple[object, ...]:
        return loan.borrower, loan.family, loan.requested or loan.lent

    def merge(self, rows: Mapping[int, dict[str, Any] | str]) -> Records:
        for line, row in rows.items():
            try:
                if isinstance(row, str):
                    raise Unreadable(row)
                self._add(row)
            except Unreadable as error:
                self.complaints[line] = str(error)
                self.counts[BAD] += 1
        return replace(
            self.before,
            families=self.families,
            items=self.items,
            loans=self.loans,
            borrowers=self.people,
            imported=frozenset(self.loans.keys() - self.before.loans.keys()),
        )

    def _add(self, row: dict[str, Any]) -> None:
        is_cancelled = row["Cancelled"] or choice_in((row["Status"] or "-")[:40], ("cancelled",))
        has_ended = bool(row["Returned"] or is_cancelled)
        is_loan = bool(row["Lent"] or row["Requested"] or row["Reserved"]) and not has_ended
        has_person, known = bool(row["Name"] or row["Borrower"]), len(self.added)
        if has_person and (row["Tag"] or row["Family"]) and not (is_loan or has_ended):
            raise Unreadable(_("It has no day on which it was lent or requested."))
        if is_loan and not (has_person and (row["Tag"] or row["Family"])):
            raise Unreadable(_("A loan needs a borrower, and a family or a tag."))
        item = self._item(row) if row["Tag"] else None
        if has_ended:
            self.counts[CLOSED] += 1
        elif is_loan:
            self._loan(row, item)
        elif has_person:
            self._person(row)
        elif not item:
            raise Unreadable(_("It names no borrower and no tag."))
        self.counts[KNOWN] += len(self.added) == known and not has_ended

    def _note(self, fate: int, text: str) -> None:
        self.counts[FATES[fate]] += 1
        self.added.append(text)

    def _family(self, name: str) -> str:
        if found := self.index.get(name) or self.spelled.get(("F", fold(name))):
            return found
        self.families[name], self.spelled["F", fold(name)] = Family(name, stock=0), name
        self._note(3, f"{_('Family')}: {name}")
        return name

    def _item(self, row: dict[str, Any]) -> Item:
        if ("I", fold(row["Tag"])) not in self.spelled:
            if not row["Family"]:
                raise Unreadable(_("A new item needs a family."))
            item = Item(
                *(row["Tag"], self._family(row["Family"]), row["Model"] or "", row["Serial"] or ""),
                *(
                    row["Warehouse"] or "",
                    row["Condition"] or READY,
                    row["Value"],
                    row["Inspected"],
                ),
            )
            self.items[item.id], self.spelled["I", fold(item.id)] = item, item.id
            self._note(1, f"{_('Item')}: {item.id}, {item.family} {item.model}")
        return self.items[self.spelled["I", fold(row["Tag"])]]

    def _person(self, row: dict[str, Any]) -> str:
        id_, name = row["Borrower"] or "", row["Name"] or ""
        new = Borrower(
            *(id_, name, row["Address"] or "", row["Latitude"], row["Longitude"]),
            *(row["Phone"] or "", "", row["Email"] or ""),
        )
        if owner := self.spelled.get(("B", fold(id_))):
            if name and fold(self.people[owner].name) not in ("", fold(name)):
                text = _("The ID {id} belongs to {name} already. Choose no column for Borrower.")
                raise Unreadable(text.format(id=id_, name=self.people[owner].name))
            return owner
        if not name:
            raise Unreadable(_("That borrower is not known. Import the list of borrowers first."))
        key, namesakes = _person_key(new), self.by_name.setdefault(fold(name), [])
        if not id_ and key in self.by_key:
            return self.by_key[key]
        if not id_ and not key[1] and len(namesakes) == 1:
            return namesakes[0]
        while not id_ or ("B", fold(id_)) in self.spelled:
            id_ = self.new_id("B")
        self.people[id_], self.by_key[key], self.spelled["B", fold(id_)] = (
            replace(new, id=id_),
            id_,
            id_,
        )
        namesakes.append(id_)
        self._note(0, f"{_('Borrower')}: {name}, {new.phone} {new.address}")
        return id_

    def _loan(self, row: dict[str, Any], item: Item | None) -> None:
        person, family = self._person(row), item.family if item else self._family(row["Family"])
        loan = Loan("", person, family, item.id if item else "", row["Quantity"] or 1)
        loan = replace(loan, requested=row["Requested"], reserved=row["Reserved"], lent=row["Lent"])
        loan = replace(loan, due=row["Due"], collect_from=row["Collect from"])
        loan = replace(
            loan, priority=row["Priority"] or "normal", transport=row["Transport"] or "counter"
        )
        holds = bool(loan.tag and (loan.lent or loan.reserved))
        if self.unmatched[self._loan_key(loan)] > 0:
            self.unmatched[self._loan_key(loan)] -= 1
            return
        if holds and loan.tag in self.held:
            raise Unreadable(_("Another loan holds {tag} already.").format(tag=loan.tag))
        self.held.update([loan.tag] * holds)
        id_ = self.new_id("L")
        self.loans[id_] = replace(loan, id=id_)
        dates = f"{loan.lent or _(RESERVED if loan.reserved else WAITING)} {loan.due or ''}"
        self._note(2, f"{_('Loan')}: {self.people[person].name}, {loan.tag or family}, {dates}")

    def account(self) -> str:
        fates = (fate for fate in (*FATES, KNOWN, CLOSED, BAD) if self.counts[fate])
        return " ".join(f"{_(fate)}: {self.counts[fate]}." for fate in fates)
