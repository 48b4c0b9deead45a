"""The commands that print: the slip and the labels."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.commands.loans.desk import Desk, open_paper
from atplanner.core import formatting
from atplanner.core.i18n import N_, _
from atplanner.core.units import units
from atplanner.loans.export.label_sheets import label_sheet
from atplanner.records.model import RETIRED, Item, Loan
from atplanner.workbook.names import fold
from atplanner.workbook.schema import Field

MOST_LABELS, LONGEST_TAG = 1200, 100


def warn_of_letters(context: Context, printed: Iterable[tuple[str, str]]) -> None:
    """`printed` gives each text after the place where the user finds it."""
    from atplanner.report.lettering.missing import advice, missing_letters

    lacking = [(where, found) for where, text in printed if (found := missing_letters(text))]
    if lacking:
        places = formatting.some(dict.fromkeys(where for where, _found in lacking))
        letters = missing_letters("".join(found for _where, found in lacking))
        context.remarks.append(f"{places}: {advice(letters)}")


def _settings(desk: Desk, *names: str) -> Iterator[tuple[str, str]]:
    return ((f"{_('Loan settings')} ({_(name)})", desk.settings[name] or "") for name in names)


def _of_item(item: Item, *more: str) -> tuple[str, str]:
    return f"{_('Items')} ({item.id})", " ".join([item.id, *more])


def _of_family(desk: Desk, family: str) -> tuple[str, str]:
    return f"{_('Stock')} ({family})", desk.register.family(family).name


def _on_slip(desk: Desk, loans: Sequence[Loan]) -> Iterator[tuple[str, str]]:
    person, name = desk.register.borrower(loans[0]), desk.register.who(loans[0])
    yield f"{_('Borrowers')} ({person.id})", f"{name} {person.address} {person.phone}"
    for loan in loans:
        yield _of_family(desk, loan.family)
        if item := desk.register.records.items.get(loan.tag):
            yield _of_item(item, item.model, item.serial)
    yield from _settings(desk, "Charity's name", "Terms on the slip")


def _used_labels() -> Field:
    explained = N_("Of the first sheet, which has 24 of 70 × 37 mm.")
    if units().letter:
        explained = N_("Of the first sheet, which has 30 of 2⅝ × 1 inches, like Avery 5160.")
    return Field(N_("Labels already used"), explained, "whole", most=label_sheet().count - 1)


def slip_name(loan: str) -> str:
    return "slip " + re.sub(r"[^\w-]", "_", loan[:40]) + ".pdf"


def open_slip(desk: Desk, loans: Sequence[Loan]) -> None:
    from atplanner.loans.export.papers import slip

    own = desk.settings["Charity's name"], desk.settings["Terms on the slip"]
    open_paper(desk.context, slip_name(loans[0].id), slip(desk.register, loans, *own))
    warn_of_letters(desk.context, _on_slip(desk, loans))


def labels(context: Context) -> None:
    from atplanner.loans.export.papers import labels as make

    desk = Desk(context)
    items = [item for item in desk.records.items.values() if item.condition != RETIRED]
    if not items:
        steps.go_to(context, desk.given.tables["Items"])
        raise Unfinished(_("Type the items and their tags on this sheet first."))
    explained = _("A family, or tags with commas between them. Empty means all.")
    which = Entry(
        "Which", _("Items"), explained, "combo", choices=sorted({x.family for x in items})
    )
    field = _used_labels()
    form, chosen = Form(context.title, "", [which, entry_for(field, 0)]), items[:0]

    def check(_values: object) -> None:
        wanted = set(map(fold, re.split("[,;]", which.value))) - {""}
        chosen[:] = (x for x in items if not wanted or wanted & {fold(x.id), fold(x.family)})
        if wanted - {fold(name) for item in chosen for name in (item.id, item.family)}:
            form.complain("Which", explained)
        elif len(chosen) > MOST_LABELS or any(len(item.id) > LONGEST_TAG for item in chosen):
            text = _("At most {count} labels fit in one go, with tags of up to {letters} letters.")
            form.error = text.format(count=MOST_LABELS, letters=LONGEST_TAG)

    used = context.ask_for(form, [field], check)[1][field.name] or 0
    context.options.announce(_("Making the pages…"), None)
    content = make(desk.commit(), chosen, desk.settings["Charity's name"], used)
    open_paper(context, "labels.pdf", content)
    context.message = _("Print them at their actual size, without fitting them to the page.")
    printed = [*map(_of_item, chosen), *(_of_family(desk, item.family) for item in chosen)]
    warn_of_letters(context, [*printed, *_settings(desk, "Charity's name")])
