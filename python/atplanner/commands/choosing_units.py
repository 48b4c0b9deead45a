"""Let a workbook have other units than those of the computer's locale."""

from __future__ import annotations

from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form
from atplanner.core.i18n import _
from atplanner.core.units import LONGEST_CURRENCY, units


def choose(context: Context) -> None:
    now = vars(units())
    either = {
        "miles": (_("Distances"), _("kilometres"), _("miles")),
        "letter": (_("Paper"), "A4", "US Letter"),
        "twelve_hours": (_("Clock"), "14:30", "2:30 pm"),
    }
    entries = [
        Entry(name, label, "", "choice", choices[now[name]], choices)
        for name, (label, *choices) in either.items()
    ]
    explained = _("Its sign or code, such as € or CHF. No amount is converted.")
    currency = Entry("currency", _("Currency"), explained, "combo", now["currency"], [*"€£$"])
    intro = _(
        "This workbook's results use these from the next time that they are made. What you have "
        "typed stays in the unit that its title names."
    )
    form = Form(context.title, intro, [*entries, currency], {"ok": _("Apply")})
    while context.ask(form) and len(currency.value.strip()) > LONGEST_CURRENCY:
        advice = _("Type at most {count} letters.").format(count=LONGEST_CURRENCY)
        form.complain(currency.name, advice)
    chosen = {entry.name: entry.value == entry.choices[1] for entry in entries}
    chosen["asks_miles"] = chosen["miles"]
    context.book.memory.units = {**chosen, "currency": currency.value.strip()}
    context.must_remember = True
