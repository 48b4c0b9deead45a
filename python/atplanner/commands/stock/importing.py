"""Import movements from lending software, with a preview."""

from __future__ import annotations

from atplanner.commands.common import importing, steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostic
from atplanner.core.i18n import _
from atplanner.records.model import Movement
from atplanner.records.stock import add_history
from atplanner.stock.imports.lending_files import ROLES, Export, Reading
from atplanner.stock.imports.matching import Import, settle
from atplanner.workbook.tables.table import Table

MOST_NEW_FAMILIES = 200
PREVIEWED = 60


def movements(context: Context) -> None:
    explained = _("A CSV, .ods or .xlsx file with one row for each loan, or one for each event.")
    intro = _("Only dates, items and quantities are copied. Borrowers' details never are.")
    export = importing.choose_file(context, intro, explained, Export)
    for name in ("Stock", "Movements"):
        steps.ensure_sheet(context, name)
    ledger = Ledger(context, week=False, stock=True)
    stock, log = ledger.stock, ledger.log
    assert stock and log
    reading, result = _Preview(context, export, stock, set(log.values["Import key"])).agree()
    rows = [Movement(m.date, name, m.kind, m.quantity, key=m.key) for m, name in result.added]
    line = log.free_line
    ledger.commit(add_history(ledger.records, result.new_families, rows))
    context.show(log.grid.name, line)
    context.message = f"{result.account()} {_('The current stock was not changed.')}"
    if result.new_families:
        context.message += " " + _(
            "Type the stock and the times of the new families on the sheet Stock."
        )
    elif rows and "stock" in context.results:
        context.then = "stock.dashboard"
    where = _("{sheet}, row {row}")
    context.problems = [
        Diagnostic(text, where=where.format(sheet=export.grid.name, row=line + 1))
        for line, text in reading.complaints.items()
    ]
    context.then = "" if context.problems else context.then


class _Preview:
    def __init__(self, context: Context, export: Export, stock: Table, keys: set[str]) -> None:
        self.context, self.export, self.stock, self.keys = context, export, stock, keys
        self.columns, self.orders = importing.columns(export.titles), importing.date_orders()
        self.strangers: dict[str, str | bool] = {
            _("leave them out"): False,
            _("add them as families"): True,
        }
        self.strangers |= {
            _("count them as {family}").format(family=row.id): row.id for row in stock.rows
        }
        guess, names = export.guess(), list(self.columns)
        entries = [
            Entry(
                role.name,
                _(role.name),
                _(role.help),
                "choice",
                names[guess.get(role.name, -1) + 1],
                names,
                True,
            )
            for role in ROLES
        ]
        for name, label, explained, choices, first in (
            (
                "Order",
                _("Date order"),
                _("Whether 01/02/2026 is in February or in January."),
                list(self.orders),
                0,
            ),
            (
                "Strangers",
                _("Unknown items"),
                _("What to do with items that match no family."),
                list(self.strangers),
                not stock.rows,
            ),
        ):
            entries.append(Entry(name, label, explained, "choice", choices[first], choices, True))
        intro = _("Check which column holds what. The preview follows your choices.")
        self.form = Form(
            context.title,
            intro,
            [*entries, Entry("Preview", "", kind="preview")],
            {"ok": _("Import")},
        )

    def agree(self) -> tuple[Reading, Import]:
        """Show the preview until the user accepts one that has no obstacle."""
        button = ""
        while True:
            form = self.form
            columns = {r.name: at for r in ROLES if (at := self.columns[form[r.name].value]) >= 0}
            reading = self.export.read(columns, self.orders[form["Order"].value])
            result = settle(reading, self.stock, self.keys, self.strangers[form["Strangers"].value])
            self._object(columns, reading, result)
            if button == "ok" and not form.error:
                return reading, result
            form["Preview"].value = self._text(columns, reading, result)
            button = self.context.ask(form)

    def _object(self, columns: dict[str, int], reading: Reading, result: Import) -> None:
        form = self.form
        if missing := [name for name in ("Item", "Date out") if name not in columns]:
            form.error = _("Choose the column for “{role}”.").format(role=_(missing[0]))
        elif reading.needs_date_order:
            form.error = _(
                "These dates do not show whether the day or the month comes first. Choose the "
                "date order."
            )
        elif len(result.new_families) > MOST_NEW_FAMILIES:
            text = _(
                "That would add {count} families. Choose a column that names kinds of items, or "
                "count them as one family."
            )
            form.error = text.format(count=len(result.new_families))

    def _text(self, columns: dict[str, int], reading: Reading, result: Import) -> str:
        lines = [result.account()]
        if not {"Date back", "Action"} & columns.keys():
            lines.append(_("No column says when items came back, so no returns are imported."))
        if result.strangers:
            lines.append(f"{_('Unknown items')}: {formatting.some(result.strangers, 5)}")
        lines += [f"{line + 1}: {text}" for line, text in list(reading.complaints.items())[:3]]
        lines += [
            f"{m.date}  {_(m.kind):10} {formatting.number(m.quantity):>3}  {family:10} ← {m.item}"
            for m, family in result.added[:PREVIEWED]
        ]
        return "\n".join(lines)
