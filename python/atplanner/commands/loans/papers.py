"""The commands that print: the slip and the labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.commands.loans.desk import Desk, open_paper
from atplanner.core.i18n import N_, _
from atplanner.records.model import RETIRED, Loan
from atplanner.workbook.names import fold
from atplanner.workbook.schema import Field

MOST_LABELS, LONGEST_TAG = 1200, 100
_USED = Field(
    N_("Labels already used"),
    N_("Of the first sheet, which has 24 of 70 × 37 mm."),
    "whole",
    most=23,
)


def slip_name(loan: str) -> str:
    return "slip " + re.sub(r"[^\w-]", "_", loan[:40]) + ".pdf"


def open_slip(desk: Desk, loans: Sequence[Loan]) -> None:
    from atplanner.loans.export.papers import slip

    own = desk.settings["Charity's name"], desk.settings["Terms on the slip"]
    open_paper(desk.context, slip_name(loans[0].id), slip(desk.register, loans, *own))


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
    form, chosen = Form(context.title, "", [which, entry_for(_USED, 0)]), items[:0]

    def check(_values: object) -> None:
        wanted = set(map(fold, re.split("[,;]", which.value))) - {""}
        chosen[:] = (x for x in items if not wanted or wanted & {fold(x.id), fold(x.family)})
        if wanted - {fold(name) for item in chosen for name in (item.id, item.family)}:
            form.complain("Which", explained)
        elif len(chosen) > MOST_LABELS or any(len(item.id) > LONGEST_TAG for item in chosen):
            text = _("At most {count} labels fit in one go, with tags of up to {letters} letters.")
            form.error = text.format(count=MOST_LABELS, letters=LONGEST_TAG)

    used = context.ask_for(form, [_USED], check)[1][_USED.name] or 0
    context.options.announce(_("Making the pages…"), None)
    content = make(desk.commit(), chosen, desk.settings["Charity's name"], used)
    open_paper(context, "labels.pdf", content)
    context.message = _("Print them at their actual size, without fitting them to the page.")
