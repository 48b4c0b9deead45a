"""The location module's services, which are columns of the sheets Demand and Sites."""

from __future__ import annotations

import itertools
import re

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry
from atplanner.core.i18n import _
from atplanner.report.templates import title_of
from atplanner.workbook.names import squash
from atplanner.workbook.tables.table import Table

_STEMS = {"Demand": "Demand", "Sites": "Offers"}


def _named(context: Context) -> list[str]:
    table = steps.find_table(context, "Demand")
    return table.services("Demand") if table else []


def ensure_table(context: Context, name: str, services: list[str] | None = None) -> Table:
    columns = [f"{_STEMS[name]}: {service}" for service in services or _named(context)]
    return steps.ensure_table(context, name, {column: [] for column in columns})


def entry(context: Context) -> Entry:
    explained = _(
        "The services, with commas between them, such as: loans, repairs. Each gets a column on "
        "the sheets Demand and Sites. Leave it empty if there is only one."
    )
    return Entry("Services", _("Services"), explained, value=", ".join(_named(context)))


def rename(context: Context, text: str) -> None:
    """A new name takes over the column of one that has gone. No figure is ever deleted."""
    new = {squash(name): name.strip() for name in re.split("[,;]", text) if squash(name)}
    old = {squash(name): name for name in _named(context)} or {"": ""}
    gone = [name for key, name in old.items() if key not in new]
    added = [name for key, name in new.items() if key not in old] if new else [""]
    for name, stem in _STEMS.items():
        if not steps.has_table(context, name):
            ensure_table(context, name, list(new.values()))
            continue
        table = ensure_table(context, name)
        edit, row = context.edit(table.grid), table.header.row
        columns = {squash(column): at for column, at in table.header.columns.items()}
        for before, after in itertools.zip_longest(gone, added):
            at = None if before is None else columns.get(squash(f"{stem} {before}"))
            title = f"{stem}: {after}".removesuffix(": ")
            if after is None or (not after and stem == "Offers"):
                if at is not None:
                    edit.put(row, at, _("Not used ({column})").format(column=f"{_(stem)} {before}"))
            elif at is not None:
                edit.put(row, at, title_of(title))
            else:
                edit.add_column(table, title)
