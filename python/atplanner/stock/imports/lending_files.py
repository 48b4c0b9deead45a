"""Turn what lending software exports into movements, and account for every row.

Only dates, items, kinds and quantities are read, so nothing about a borrower can be copied.
"""

from __future__ import annotations

import datetime as dt
import hashlib
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from atplanner.core.i18n import N_, _, translations
from atplanner.stock.reading import KINDS
from atplanner.workbook.grid import Cell, Grid, shown
from atplanner.workbook.names import squash
from atplanner.workbook.parsing.dates import AmbiguousDate, day_comes_first, year_comes_first
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.spellings import choice_in
from atplanner.workbook.parsing.values import Habits, complaint, habits_of, read_value
from atplanner.workbook.schema import Field

ROLES = (
    Field(
        N_("Item"),
        N_("The column that names what was lent. Its texts are matched to your families."),
        required=True,
        aliases=(
            "family",
            "category",
            "item name",
            "item",
            "asset",
            "product",
            "articulo",
            "article",
        ),
    ),
    Field(
        N_("Date out"),
        N_("The day that the item left. If each row is one event, the day of the event."),
        "date",
        aliases=(
            "checked out",
            "check out",
            "checkout date",
            "loan date",
            "out",
            "lent",
            "date",
            "created at",
            "salida",
            "sortida",
            "fecha prestamo",
            "data prestec",
        ),
    ),
    Field(
        N_("Date back"),
        N_("The day that the item came back, if each row is one whole loan."),
        "date",
        aliases=(
            "checked in",
            "check in",
            "checkin date",
            "return date",
            "returned",
            "back",
            "in",
            "devolucion",
            "devolucio",
            "retorn",
            "fecha devolucion",
        ),
    ),
    Field(
        N_("Action"),
        N_("What happened, such as checkout or checkin, if each row is one event."),
        aliases=("movement", "action type", "event", "accion", "accio"),
    ),
    Field(
        "Status",
        N_("Loans that are cancelled or only reserved never left, and are not counted."),
        aliases=("state", "estado", "estat"),
    ),
    Field(
        N_("Renewal"),
        N_("Marks the rows that only prolong a loan. They are not new demand."),
        aliases=("renovacion", "renovacio"),
    ),
    Field(
        N_("Loan number"),
        N_("Tells loans of the same day apart. It is not copied."),
        aliases=("loan id", "loan"),
    ),
    Field(
        "Quantity",
        N_("How many items. Without this column each row is one."),
        "number",
        default=1,
        most=1e6,
        aliases=("qty",),
    ),
)
FATES = {
    "new": N_("imported"),
    "known": N_("imported before"),
    "renewal": N_("renewals"),
    "never": N_("never left"),
    "other": N_("other actions"),
    "stranger": N_("unknown items"),
    "bad": N_("unreadable"),
}
_NEVER_LEFT = ("cancel", "reserv", "pend", "anul")
_NOT_RENEWED = ("", "no", "n", "false", "0", "falso", "fals", "new", "original")


@dataclass(frozen=True)
class Movement:
    line: int
    date: dt.date
    item: str
    kind: str
    quantity: float
    loan: str = ""
    """Its loan's number and first day."""
    key: str = ""
    """The same in every export that holds this movement."""


@dataclass
class Reading:
    movements: list[Movement] = field(default_factory=list)
    fates: dict[int, str] = field(default_factory=dict)
    """By line, for the rows whose fate is clear before their items are matched."""
    complaints: dict[int, str] = field(default_factory=dict)
    needs_date_order: bool = False


class Export:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        filled = [sum(bool(shown(cell)) for cell in cells) for cells in grid.rows]
        self.header = next(
            (n for n, c in enumerate(filled[:40]) if 2 * c > max(filled[:40]) and c > 1), 0
        )
        self.titles = [shown(cell) for cell in grid.rows[self.header]] if grid.rows else []
        self.lines = [line for line in range(self.header + 1, len(filled)) if filled[line]]

    def guess(self) -> dict[str, int]:
        """Return a column for each role whose title is recognised."""
        titles, columns = [squash(title) for title in self.titles], dict[str, int]()
        for role in ROLES:
            names = (
                word
                for alias in (*role.aliases, role.name)
                for word in translations(alias.capitalize())
            )
            found = (titles.index(squash(name)) for name in names if squash(name) in titles)
            free = (at for at in found if at not in columns.values())
            at = next((at for at in free if role.type != "date" or self._has_dates(at)), None)
            if at is not None:
                columns[role.name] = at
        if "Date back" in columns:
            columns.pop("Action", None)
        return columns

    def _has_dates(self, column: int) -> bool:
        """“Returned” may as well say yes or no."""
        texts = [text for text in map(shown, self.grid.column(column, self.lines[:200])) if text]
        return not texts or not all(choice_in(text[:40], ("yes", "no")) for text in texts)

    def read(self, columns: dict[str, int], day_first: bool | None = None) -> Reading:
        reading, rows = Reading(), self._rows(columns, day_first)
        renewals: list[Movement] = []
        ended, starts = defaultdict[tuple[str, dt.date], set[int]](set), dict[str, dt.date]()
        for line, row in rows.items() if "Renewal" in columns else ():
            if not isinstance(row, Unreadable):
                item, out, back, *_marks, number, _quantity = row
                ended[item, back].add(line)
                starts |= {number: min(out, starts.get(number, out))} if number and out else {}
        for line, row in rows.items():
            if isinstance(row, Unreadable):
                reading.fates[line], reading.complaints[line] = "bad", str(row)
                reading.needs_date_order |= isinstance(row, AmbiguousDate)
                continue
            item, out, back, action, status, renewal, number, quantity = row
            kind = _action(action) if "Action" in columns else "loan"
            first = Movement(line, out, item, kind or "", quantity, f"{number}|{out}")
            if _never_left(status) or not (out or back or action):
                reading.fates[line] = "never"
            elif kind is None:
                reading.fates[line] = "other"
            elif not out or (back and back < out):
                reading.fates[line] = "bad"
                reading.complaints[line] = _(
                    "The date out is missing, or later than the date back."
                )
            else:
                # A yes may be on the loan itself, to say that it was prolonged later.
                is_flag = renewal.isdigit() or choice_in(renewal[:40], ("yes",))
                has_start = bool(ended[item, out] - {line}) or starts.get(number, out) < out
                is_renewal = squash(renewal) not in _NOT_RENEWED and (has_start or not is_flag)
                (renewals if is_renewal else reading.movements).append(first)
                reading.fates |= {line: "renewal"} if is_renewal else {}
                reading.movements += [replace(first, date=back, kind="return")] if back else []
        reading.movements = _keyed(_without_false_returns(reading.movements, renewals))
        return reading

    def _rows(self, columns: dict[str, int], day_first: bool | None) -> dict[int, Any]:
        """Return each line's values in the order of the roles, or why they cannot be read."""
        cells: dict[str, list[Cell]] = {
            r.name: self.grid.column(columns[r.name], self.lines)
            if r.name in columns
            else [None] * len(self.lines)
            for r in ROLES
        }
        dates = {*cells["Date out"], *cells["Date back"]}
        texts = [cell for cell in dates if isinstance(cell, str) and cell and day_first is None]
        day_first = day_comes_first(texts) if day_first is None else day_first
        habits = Habits(
            habits_of(cells["Quantity"], "", self.grid.delimiter).decimal_mark,
            day_first,
            year_comes_first(texts),
        )
        read = []
        for role in ROLES:
            known: dict[Cell, Any] = {}
            for cell in set(cells[role.name]):
                try:
                    known[cell] = read_value(cell, role, habits)
                except Unreadable as error:
                    known[cell] = type(error)(complaint(_(role.name), cell, str(error)))
            read.append([known[cell] for cell in cells[role.name]])
        rows = zip(self.lines, zip(*read, strict=True), strict=True)
        return {
            line: next((v for v in row if isinstance(v, Unreadable)), row) for line, row in rows
        }


@lru_cache(maxsize=256)
def _action(text: str) -> str | None:
    return choice_in(text[:40], KINDS)


def _never_left(status: str) -> bool:
    """A loan that is “pending return” has left."""
    key = squash(status)
    return key.startswith(_NEVER_LEFT) and not re.search(
        r"^pend.*(?:return|devol|retorn|checkin)", key
    )


def _without_false_returns(movements: list[Movement], renewals: list[Movement]) -> list[Movement]:
    """A renewal closes the row before it, though the item never came back."""
    returns: dict[str, list[Movement]] = {}
    for movement in (movement for movement in movements if movement.kind == "return"):
        returns.setdefault(movement.item, []).append(movement)
    false = set()
    for renewal in renewals:
        number = renewal.loan.rpartition("|")[0]
        earlier = [
            m for m in returns.get(renewal.item, ()) if m.line != renewal.line and m not in false
        ]
        same_loan = [
            m
            for m in earlier
            if number and m.loan.startswith(f"{number}|") and m.loan <= renewal.loan
        ]
        false.update((same_loan or [m for m in earlier if m.date == renewal.date])[:1])
    return [movement for movement in movements if movement not in false]


def _keyed(movements: list[Movement]) -> list[Movement]:
    seen, keyed = Counter[str](), []
    for movement in sorted(movements, key=lambda movement: (movement.date, movement.kind)):
        facts = f"{squash(movement.item)}|{movement.kind}|{movement.date}|{movement.loan}"
        seen[facts] += 1
        digest = hashlib.sha256(f"{facts}|{seen[facts]}".encode()).hexdigest()
        keyed.append(replace(movement, key=f"i{digest[:15]}"))
    return keyed
