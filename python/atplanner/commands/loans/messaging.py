"""Reminders, offers and arrival windows, as a page of codes for the user's own phone."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from atplanner.commands.common import steps
from atplanner.commands.common.ledger import Ledger
from atplanner.commands.context.context import Context
from atplanner.commands.context.forms import Entry, Form, entry_for
from atplanner.commands.loans.desk import Desk, open_paper
from atplanner.commands.loans.papers import warn_of_letters
from atplanner.core import formatting
from atplanner.core.diagnostics import Diagnostics
from atplanner.core.i18n import N_, _
from atplanner.loans import messages as texts
from atplanner.records.lending.rows import has_register
from atplanner.records.lending.rules import Register
from atplanner.workbook.settings import Settings, read_settings

MOST_MESSAGES = 300
_KINDS = {
    N_("Reminders"): "Reminder text",
    N_("Offers of an item"): "Offer text",
    N_("Arrival windows"): "Arrival text",
}


def messages(context: Context) -> None:
    """Those who only plan routes have arrival windows too, and get no register for that."""
    from atplanner.loans.export.papers import message_sheet

    if has_register(context.book):
        register = Desk(context, needs_families=False).commit()
    else:
        register = Register(Ledger(context).records, context.today)
    settings = read_settings(context.book, "Loan settings", Diagnostics())
    dialog = _Dialog(context, register, settings)
    found, channel, country = dialog.ask()
    typed = {dialog.setting: dialog.text.value.strip(), "Country code": country}
    steps.write_settings(
        context, "Loan settings", {n: v for n, v in typed.items() if v != settings[n]}
    )
    context.options.announce(_("Making the pages…"), None)
    open_paper(context, "messages.pdf", message_sheet(found[:MOST_MESSAGES], channel, country))
    context.message = "\n\n".join(_left_out(found, channel, country))
    printed = ((one.name, f"{one.name} {one.email} {one.text}") for one in found[:MOST_MESSAGES])
    warn_of_letters(context, printed)


def _left_out(found: Sequence[texts.Message], channel: str, country: str) -> Iterator[str]:
    if unreached := [one.name for one in found if not one.link(channel, country)]:
        lacking = _("Cannot be reached by {channel}.").format(channel=_(channel))
        yield f"{lacking} {formatting.some(unreached, 20)}"
    if beyond := [one.name for one in found[MOST_MESSAGES:]]:
        text = _("Left off, as the page holds only {count}: {names}")
        yield text.format(count=MOST_MESSAGES, names=formatting.some(beyond))


class _Dialog:
    def __init__(self, context: Context, register: Register, settings: Settings) -> None:
        self.context, self.register = context, register
        self.kinds = {_(label): name for label, name in _KINDS.items()}
        self.channels = {_(name): name for name in texts.CHANNELS}
        self.words = {name: settings[name] or _(usual) for name, usual in texts.USUAL.items()}
        labels, explained = (
            list(self.kinds),
            _("Arrival windows are those of the last driver sheets."),
        )
        first = labels[0 if register.records.loans else -1]
        self.kind = Entry("Kind", _("Messages"), explained, "choice", first, labels, True)
        explained, words = _(settings.sheet["Arrival text"].help), self.words[self.setting]
        self.text = Entry("Text", _("Your words"), explained, value=words, wide=True)
        explained = _("What the QR codes open on your phone.")
        channel = Entry("Channel", _("Send by"), explained, "choice", "SMS", list(self.channels))
        country = entry_for(settings.sheet["Country code"], settings["Country code"])
        intro = _("AT Planner sends nothing. You get a page of codes to scan with your own phone.")
        entries = [self.kind, self.text, channel, country, Entry("Note", "", kind="note")]
        self.form = Form(context.title, intro, entries)

    @property
    def setting(self) -> str:
        return self.kinds[self.kind.value]

    def ask(self) -> tuple[list[texts.Message], str, str]:
        """Return the messages, the channel and the country's code."""
        form, text, button = self.form, self.text, "changed"
        while True:
            found = list(
                texts.messages(self.register, self.setting, text.value[: texts.LONGEST_TEXT])
            )
            form[
                "Note"
            ].value = f"{self.kind.value}: {len(found)}\n{found[0].text if found else ''}"
            channel, usual = self.channels[form["Channel"].value], self.words[self.setting]
            if button == "ok" and _is_sound(form, channel, len(found)):
                return found, channel, form["Country code"].value.strip()
            button = self.context.ask(form)
            text.value = self.words[self.setting] if text.value == usual else text.value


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
