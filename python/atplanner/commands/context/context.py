"""Calc as a command sees it: a workbook to read, a user to ask, and changes to hand over.

Changes are only collected here. Calc applies them when the command has ended, all or none.
"""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from atplanner.commands.context import consent
from atplanner.commands.context.cells import grid_from
from atplanner.commands.context.channel import Cancelled, Channel
from atplanner.commands.context.edits import Edit
from atplanner.commands.context.forms import Form, read_form
from atplanner.core import user_dirs
from atplanner.core.diagnostics import Diagnostic, InputError
from atplanner.core.i18n import _
from atplanner.core.options import Options
from atplanner.report.page import Page
from atplanner.report.templates import input_page
from atplanner.workbook.grid import Book, Cell, Grid
from atplanner.workbook.names import fold
from atplanner.workbook.schema import Field
from atplanner.workbook.tables.headers import HEADER_WITHIN_ROWS
from atplanner.workbook.tables.table import Table


class Unfinished(Exception):
    """The command ends early, because the user must act first. Its changes so far are kept."""


class Context:
    def __init__(self, channel: Channel, request: dict[str, Any], title: str) -> None:
        self.channel, self.title, self.command = channel, title, request["command"]
        self.results: dict[str, str] = request["results"]
        """The names of the sheets that earlier commands wrote, by key."""
        self.emptied: list[str] = request["emptied"]
        """The results that are kept empty, because the user's formulas point at them."""
        self.names: list[str] = request["sheets"]
        self.existing = set(self.names)
        self.hidden: list[str] = request["hidden"]
        self.revealed: list[str] = []
        """Hidden sheets that are to be shown."""
        self.cursor: tuple[str, int, int] = tuple(request["cursor"])
        """The active sheet, and the first and last row selected."""
        self.epoch = dt.datetime(*request["epoch"])
        self.today = dt.date.fromisoformat(request["today"])
        self.is_readonly: bool = request["readonly"]
        file = Path(request["file"]) if request["file"] else None
        self.workbook = file.stem if file else ""
        self.book = Book(
            self.names,
            self._load,
            file.parent if file else None,
            request["properties"],
            lambda name: self._load(name, HEADER_WITHIN_ROWS),
        )
        self.must_remember = False
        """The book's memory is stored even if no cell changes."""
        self.options = Options(
            today=self.today,
            halt=channel.halt,
            announce=channel.announce,
            advance=lambda share: channel.update(share=share),
            consent=lambda url, addresses: consent.ask(self.ask, url, addresses),
        )
        self.pages: list[dict[str, Any]] = []
        self.edits: dict[str, Edit] = {}
        self.removed: list[str] = []
        self.shown: tuple[str, int, int] | None = None
        self.message = ""
        self.remarks: list[str] = []
        """Shown below the message."""
        self.problems: list[Diagnostic] = []
        """Listed in a dialog."""
        self.marked: list[Diagnostic] | None = None
        """Their cells are coloured. None leaves the marks as they are."""
        self.opened = ""
        self.then = ""
        """A command to run next."""

    @property
    def folder(self) -> Path:
        """Where what is printed goes: beside the workbook, once that is saved."""
        return self.book.folder or user_dirs.data()

    def _load(self, name: str, rows: int | None = None) -> Grid:
        self.channel.send(need=name, rows=rows)
        return grid_from(name, self.channel.receive(), self.epoch)

    def ask(self, form: Form) -> str:
        """Show a dialog, put what was typed into its entries, and return the button pressed."""
        shown = [entry for entry in form.entries if not entry.hidden]
        self.channel.send(ask=asdict(replace(form, entries=shown)))
        answer = self.channel.receive()
        if not answer["button"]:
            raise Cancelled
        form.error = form.focus = ""
        for entry in form.entries:
            entry.value = answer["values"].get(entry.name, entry.value)
        return str(answer["button"])

    def ask_for(
        self,
        form: Form,
        fields: Sequence[Field],
        check: Callable[[dict[str, Any]], None] = lambda values: None,
        skip: Mapping[str, str] | None = None,
        changed: Callable[[], None] = lambda: None,
    ) -> tuple[str, dict[str, Any]]:
        """Ask until the fields can be read and `check` has no complaint.

        Return the button and the values, without those that still hold their text in `skip`.
        """
        while True:
            while (button := self.ask(form)) == "changed":
                changed()
            values = read_form(form, fields, skip or {})
            if not form.error:
                check(values)
            if not form.error:
                return button, values

    def _free_name(self, name: str) -> str:
        taken = {fold(other) for other in self.names}
        numbered = (f"{name} (AT Planner {number})" for number in itertools.count(2))
        choices = itertools.chain([name, f"{name} (AT Planner)"], numbered)
        self.names.append(next(choice for choice in choices if fold(choice) not in taken))
        return self.names[-1]

    def put_result(self, page: Page) -> None:
        """A result takes the name of the sheet that it replaces, or else a free one."""
        if page.key not in self.results:
            self.results[page.key] = self._free_name(page.name)
        page.name = self.results[page.key]
        self.removed = [key for key in self.removed if key != page.key]
        self.pages.append(page.as_json())

    def add_sheet(self, name: str, data: Mapping[str, Any] | None = None) -> Grid:
        """Add an input sheet from its template. The command can read it at once."""
        page = input_page(name, data)
        page.name = self._free_name(page.name)
        self.pages.append(page.as_json())
        rows: list[list[Cell]] = [
            [cell if isinstance(cell, str) else float(cell) for cell in row] for row in page.rows
        ]
        self.book.names.append(page.name)
        self.book.loaded[page.name] = Grid(page.name, rows, epoch=self.epoch)
        return self.book.loaded[page.name]

    def edit(self, grid: Grid) -> Edit:
        return self.edits.setdefault(grid.name, Edit(grid))

    def write_filled(self, *tables: Table) -> None:
        """Write what the readers have worked out, but never over a formula."""
        for table in tables:
            edit, skipped = self.edit(table.grid), dict[str, Diagnostic]()
            for index, column, value in table.filled:
                row, at = table.rows[index], table.header.columns.get(column)
                if at is None or not table.grid.is_formula(row.line, at):
                    look = "Doubt" if column == "To check" and value else "Filled"
                    edit.fill(table, row.line, column, value, "" if column == "ID" else look)
                elif column == "ID":
                    text = _("A formula cannot hold a lasting ID. Delete it, and one is filled in.")
                    raise InputError(row.diagnostic(column, text))
                else:
                    text = _("{field} holds a formula, so what was looked up is not written there.")
                    skipped.setdefault(column, row.diagnostic(column, text.format(field=_(column))))
            self.book.memory.note_ids(v for _index, column, v in table.filled if column == "ID")
            self.remarks += [diagnostic.message for diagnostic in skipped.values()]
            table.filled.clear()

    def remove_results(self, *keys: str) -> None:
        self.removed += [key for key in keys if key in self.results and key not in self.removed]

    def show(self, sheet: str, row: int = 0, column: int = 0) -> None:
        self.shown = sheet, row, column

    def fail(self, problems: list[Diagnostic]) -> None:
        """Drop all changes, and list what stood in the way."""
        self.pages, self.edits, self.removed, self.shown = [], {}, [], None
        self.message, self.remarks, self.opened, self.then = "", [], "", ""
        self.problems = self.marked = problems
