"""What the desk prints: a slip to sign, labels for the items, and messages to scan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from reportlab.lib.units import mm
from reportlab.platypus import KeepInFrame, PageBreak, Spacer, Table

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.core.units import units
from atplanner.loans.export.label_sheets import label_sheet
from atplanner.loans.messages import CHANNELS, Message
from atplanner.records.lending.rules import Register
from atplanner.records.model import Item, Loan
from atplanner.report.paper import code, pdf, text

_GRID = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("VALIGN", (0, 0), (-1, -1), "TOP")]


def slip(register: Register, loans: Sequence[Loan], charity: str, terms: str) -> bytes:
    """One page for the borrower, and one for the charity."""
    person, items = register.borrower(loans[0]), register.records.items
    terms = terms or _(
        "I have received this equipment in good order, and have been shown how to use it. I will "
        "take care of it, report any fault, and return it when it is due or no longer needed."
    )
    width = units().paper_mm[0] - 40
    rows = [[text(_(title), 9, True) for title in ("Loan", "Item", "Lent", "Due")]]
    for loan in loans:
        item = items.get(loan.tag)
        what = [
            text(register.what(loan), 12, True),
            text(f"{item.model} {item.serial}" if item else ""),
        ]
        dates = (text(str(date or ""), 12) for date in (loan.lent, register.due(loan)))
        rows.append([text(loan.id, 12), what, *dates])

    def page(whose: str) -> list[Any]:
        heads = [text(_("Borrower's signature"), 9, True), text(_("For the charity"), 9, True)]
        content = [
            *(
                text(charity, 14, True),
                text(_("Loan slip"), 20, True),
                text(whose),
                Spacer(0, 6 * mm),
            ),
            *(
                text(register.who(loans[0]), 14, True),
                text(person.address, 12),
                text(person.phone, 12),
            ),
            Spacer(0, 6 * mm),
            Table(rows, [24 * mm, (width - 86) * mm, 31 * mm, 31 * mm], style=_GRID),
            *(Spacer(0, 6 * mm), text(terms, 12), Spacer(0, 8 * mm)),
            Table([heads], [width / 2 * mm] * 2, [32 * mm], style=_GRID),
        ]
        return [KeepInFrame(0, 0, content, mode="shrink")]

    story = [*page(_("The borrower's copy")), PageBreak(), *page(_("The charity's copy"))]
    return pdf(story, _("Loan slip"), 20 * mm)


def labels(register: Register, items: Sequence[Item], charity: str, skipped: int) -> bytes:
    """The first labels of a used sheet can be `skipped`."""
    sheet = label_sheet()
    # Printers cannot reach the paper's edge, and feed it a little askew.
    room = (sheet.width_mm - sheet.code_mm - 12) * mm, (sheet.code_mm + 1) * mm
    cells: list[list[Any]] = [["", "", ""]] * skipped
    for item in items:
        name = formatting.shorten(register.family(item.family).name, 40)
        words = [text(item.id, 12, True), text(name, 8), text(formatting.shorten(charity, 50), 7)]
        cells.append([code(item.id, sheet.code_mm, "m"), KeepInFrame(*room, words), ""])
    cells += [["", "", ""]] * (-len(cells) % sheet.across)
    rows = [
        [part for cell in cells[at : at + sheet.across] for part in cell][:-1]
        for at in range(0, len(cells), sheet.across)
    ]
    parts = sheet.code_mm + 6, sheet.width_mm - sheet.code_mm - 6, sheet.gap_mm
    widths = [part * mm for part in parts * sheet.across][:-1]
    look: list[Any] = [("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    look += [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]
    look += [("LEFTPADDING", (at, 0), (at, -1), 5 * mm) for at in range(0, len(widths), len(parts))]
    story: list[Any] = []
    for at in range(0, len(rows), sheet.down):
        table = Table(rows[at : at + sheet.down], widths, sheet.height_mm * mm, style=look)
        story += [Spacer(0, sheet.top_mm * mm), table, PageBreak()]
    return pdf(story[:-1], _("Labels"), 0)


def message_sheet(messages: Sequence[Message], channel: str, country: str) -> bytes:
    """The codes stand left and right in turn, so that a camera sees one at a time."""
    story = [
        text(_("Scan a code with your phone. It opens the message, and you send it."), 11, True)
    ]
    words_mm = units().paper_mm[0] - 82
    for at, message in enumerate(messages):
        links = {name: message.link(name, country) for name in CHANNELS}
        words = [
            text(message.name, 11, True),
            text(f"{message.phone} {message.email}"),
            text(message.text, 10),
        ]
        words += [text(_(name), link=link) for name, link in links.items() if link]
        lacking = text(_("Cannot be reached by {channel}.").format(channel=_(channel)), 10, True)
        cells = [code(links[channel], 42) if links[channel] else lacking, words, text("☐", 16)]
        widths, order = (48 * mm, words_mm * mm, 14 * mm), ((0, 1, 2), (1, 0, 2))[at % 2]
        table = Table([[cells[n] for n in order]], [widths[n] for n in order], style=_GRID)
        story += [Spacer(0, 3 * mm), table]
    return pdf(story, _("Messages"), 10 * mm)
