"""Links that open a message on the user's own phone, in their own words. Nothing is sent."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from urllib.parse import quote

from atplanner.core import formatting
from atplanner.core.i18n import N_, _
from atplanner.loans import todo
from atplanner.loans.search import digits
from atplanner.records import week
from atplanner.records.lending.rules import Register
from atplanner.records.lending.vans import linked
from atplanner.workbook.parsing.phones import numbers_in

LONGEST_TEXT = 320
"""A longer one makes a QR code too dense to scan."""
CHANNELS = ("SMS", "WhatsApp", N_("Email"))
USUAL = {
    "Reminder text": N_(
        "Hello {name}. Your loan ({item}) is due on {date}. Please tell us if you still need it."
    ),
    "Offer text": N_("Hello {name}. What you asked for is ready: {item}. Please call us."),
    "Arrival text": N_("Hello {name}. Our van will come on {date}, {hours} ({item})."),
}
BLANK = re.compile(r"\{([^{}]*)\}")
BLANKS = ("name", "item", "date", "hours")


class Message(NamedTuple):
    name: str
    phone: str
    email: str
    text: str

    def link(self, channel: str, country: str) -> str:
        """Return "" if the person cannot be reached that way."""
        text = quote(self.text, safe="")
        if channel == "Email":
            is_sound = re.fullmatch(r"[^@\s]{1,64}@[^@\s]{1,190}", self.email)
            return f"mailto:{quote(self.email, safe='@')}?body={text}" if is_sound else ""
        number = dialled(self.phone, country)
        if channel == "SMS":
            return number and f"sms:{number}?body={text}"
        return f"https://wa.me/{number[1:]}?text={text}" if number.startswith("+") else ""


def dialled(phone: str, country: str) -> str:
    """Return the first number in a cell, with its country where that is known."""
    number = next((found.dialled for found in numbers_in(phone)), "")
    code = digits(country).lstrip("0")
    if number.startswith("+"):
        return number
    # Italy alone keeps its leading zero.
    return f"+{code}{number if code == '39' else number.lstrip('0')}" if code and number else number


def _filled(text: str, facts: Mapping[str, str]) -> str:
    """Only our own blanks are filled, and never those within a name."""
    short = {name: formatting.shorten(fact, 60) for name, fact in facts.items()}
    return BLANK.sub(lambda found: short.get(found[1], found[0]), text)


def messages(register: Register, kind: str, text: str) -> Iterator[Message]:
    """`kind` is one of `USUAL`."""
    if kind == "Arrival text":
        yield from _arrivals(register, text)
        return
    wanted = (todo.OFFER,) if kind == "Offer text" else (todo.OVERDUE, todo.DUE)
    for task in todo.tasks(register):
        if task.loan and task.kind in wanted:
            person, item = register.borrower(task.loan), register.family(task.loan.family).name
            facts = {"name": person.name, "item": item, "date": str(task.date or ""), "hours": ""}
            yield Message(register.who(task.loan), person.phone, person.email, _filled(text, facts))


def _arrivals(register: Register, text: str) -> Iterator[Message]:
    """People are told what the driver sheets have promised them."""
    records, loans = register.records, linked(register.records)
    for booking in week.waiting(records):
        if (promise := booking.promise) and promise.day == booking.day:
            stop, window = records.stops[booking.id], booking.promised_window
            day = f"{_(formatting.DAY_NAMES[promise.day])} {records.date_of(promise.day) or ''}"
            time = "" if promise.minutes is None else formatting.clock(promise.minutes)
            facts = {"name": stop.name, "item": stop.values["Item"] or stop.values["Family"] or ""}
            facts |= {"date": day, "hours": formatting.hours(*window) if window else time}
            email = register.borrower(loans[stop.id]).email if stop.id in loans else ""
            yield Message(records.label(stop.id), stop.values["Phone"], email, _filled(text, facts))
