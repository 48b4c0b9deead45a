"""What the imports share: choosing a file, its columns, and the order of its dates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.core import formatting
from atplanner.core.diagnostics import InputError
from atplanner.core.i18n import _
from atplanner.workbook.formats.opening import open_table
from atplanner.workbook.grid import Grid, letters


class Rows(Protocol):
    @property
    def lines(self) -> Sequence[int]: ...


T = TypeVar("T", bound=Rows)


def choose_file(context: Context, intro: str, explained: str, read: Callable[[Grid], T]) -> T:
    entry = Entry("File", _("File"), explained, "file")
    form = Form(context.title, intro, [entry], {"ok": _("Next")})
    while True:
        context.ask(form)
        try:
            found = read(open_table(Path(entry.value))) if entry.value.strip() else None
        except InputError as error:
            form.error = str(error)
            continue
        if found and found.lines:
            return found
        form.complain("File", _("Choose a file with a row of column names and rows below it."))


def columns(titles: Sequence[str]) -> dict[str, int]:
    named = {
        f"{letters(at)}: {formatting.shorten(title, 24)}": at for at, title in enumerate(titles)
    }
    return {_("(none)"): -1} | named


def date_orders() -> dict[str, bool | None]:
    return {_("tell from the dates"): None, _("day first"): True, _("month first"): False}
