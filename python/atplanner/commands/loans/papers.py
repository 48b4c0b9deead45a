"""The commands that print: the slip, the labels, and the messages."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from atplanner.commands.common import steps
from atplanner.commands.context.context import Context, Unfinished
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.commands.loans.desk import Desk
from atplanner.core import formatting
from atplanner.core.i18n import N_, _
from atplanner.loans import messages as texts
from atplanner.records.model import RETIRED, Loan
from atplanner.workbook.names import fold
from atplanner.workbook.schema import Field, sheets

MOST_LABELS, MOST_MESSAGES, LONGEST_TAG = 1200, 300, 100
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
    desk.open_paper(slip_name(loans[0].id), slip(desk.register, loans, *own))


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
    desk.open_paper(
        "labels.pdf", make(desk.commit(), chosen, desk.settings["Charity's name"], used)
    )
    context.message = _("Print them at their actual size, without fitting them to the page.")


def messages(context: Context) -> None:
    from atplanner.loans.export.papers import message_sheet

    desk, sheet = Desk(context, needs_families=False), sheets()["Loan settings"]
    kinds = dict(
        zip(
            (_("Reminders"), _("Offers of an item"), _("Arrival windows")), texts.USUAL, strict=True
        )
    )
    channels = {_(name): name for name in texts.CHANNELS}
    explained = _("Arrival windows are those of the last driver sheets.")
    kind = Entry("Kind", _("Messages"), explained, "choice", next(iter(kinds)), list(kinds), True)
    explained = _("What the QR codes open on your phone.")
    channel = Entry("Channel", _("Send by"), explained, "choice", "SMS", list(channels))
    words = {name: desk.settings[name] or _(usual) for name, usual in texts.USUAL.items()}
    country = entry_for(sheet["Country code"], desk.settings["Country code"])
    text = replace(
        entry_for(sheet["Arrival text"], words[kinds[kind.value]]),
        name="Text",
        label=_("Your words"),
        wide=True,
    )
    note = Entry("Note", "", kind="note")
    intro = _("AT Planner sends nothing. You get a page of codes to scan with your own phone.")
    form = Form(context.title, intro, [kind, text, channel, country, note])
    button, showing = "changed", kinds[kind.value]
    while True:
        if kinds[kind.value] != showing and text.value == words[showing]:
            text.value = words[kinds[kind.value]]
        showing = kinds[kind.value]
        found = list(texts.messages(desk.register, showing, text.value[: texts.LONGEST_TEXT]))
        note.value = f"{kind.value}: {len(found)}\n{found[0].text if found else ''}"
        if button == "ok" and _is_sound(form, channels[channel.value], len(found)):
            break
        button = context.ask(form)
    typed = {showing: text.value.strip(), "Country code": country.value.strip()}
    steps.write_settings(
        context, "Loan settings", {n: v for n, v in typed.items() if v != desk.settings[n]}
    )
    desk.commit()
    context.options.announce(_("Making the pages…"), None)
    desk.open_paper(
        "messages.pdf", message_sheet(found[:MOST_MESSAGES], channels[channel.value], country.value)
    )
    lacking = _("Cannot be reached by {channel}.").format(channel=channel.value)
    unreached = [one.name for one in found if not one.link(channels[channel.value], country.value)]
    lines = [f"{lacking} {formatting.some(unreached, 20)}"] * bool(unreached)
    lines += [
        _("Left off, as the page holds only {count}: {names}").format(
            count=MOST_MESSAGES, names=formatting.some(one.name for one in found[MOST_MESSAGES:])
        )
    ] * (len(found) > MOST_MESSAGES)
    context.message = "\n\n".join(lines)


def _is_sound(form: Form, channel: str, count: int) -> bool:
    text, code = form["Text"].value.strip(), form["Country code"].value.strip()
    if not 0 < len(text) <= texts.LONGEST_TEXT:
        form.complain("Text", _("Type up to {count} letters.").format(count=texts.LONGEST_TEXT))
    elif set(texts.BLANK.findall(text)) - set(texts.BLANKS):
        known = ", ".join(f"{{{name}}}" for name in texts.BLANKS)
        form.complain("Text", _("Only these can be filled in: {names}.").format(names=known))
    elif (code or channel == "WhatsApp") and not re.fullmatch(r"(?:\+|00)?[1-9]\d{0,2}", code):
        form.complain("Country code", form["Country code"].help)
    elif not count:
        form.complain("Kind", _("Nobody needs such a message now."))
    return not form.error
