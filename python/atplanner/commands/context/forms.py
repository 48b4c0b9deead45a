"""The description of a dialog, and dialogs made from declared fields."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.templates import cell_value, title_in
from atplanner.workbook.grid import Cell, shown
from atplanner.workbook.parsing.coordinates import read_pair
from atplanner.workbook.parsing.numerals import Unreadable
from atplanner.workbook.parsing.values import Habits, complaint, read_value
from atplanner.workbook.schema import Field


@dataclass
class Entry:
    """`kind` is text, choice, combo (a choice that may be typed), list, check or file.

    The kinds preview, for columns, summary, for sentences, and note, for a few, are only read.
    """

    name: str
    label: str
    help: str = ""
    kind: str = "text"
    value: Any = ""
    choices: Sequence[str] = ()
    live: bool = False
    """A change is reported at once, as the button `changed`."""
    wide: bool = False
    hidden: bool = False
    """It means nothing in this workbook, so only a script can fill it in."""
    unit: float = 1
    """What a bare 1 is, where the label names another unit than the field's."""


@dataclass
class Form:
    """Asking the same form again updates the open dialog. The first button is the default."""

    title: str
    intro: str = ""
    entries: list[Entry] = field(default_factory=list)
    buttons: dict[str, str] = field(default_factory=lambda: {"ok": _("Continue")})
    link: str = ""
    error: str = ""
    focus: str = ""
    columns: int = 0
    """Of entries. 0 leaves it to their number."""

    def __getitem__(self, name: str) -> Entry:
        return next(entry for entry in self.entries if entry.name == name)

    def complain(self, name: str, advice: str) -> None:
        entry = self[name]
        entry.hidden = False
        self.error, self.focus = complaint(entry.label, entry.value, advice), name

    def check_place(self, values: Mapping[str, Any]) -> None:
        placed = [name for name in ("Latitude", "Longitude") if values[name] is not None]
        if len(placed) == 1:
            blank = "Longitude" if placed == ["Latitude"] else "Latitude"
            self.complain(blank, _("A place needs both its latitude and its longitude."))
        elif not placed and not values["Address"]:
            self.complain("Address", _("Type the address or the coordinates."))


def entry_for(
    declared: Field, value: Any = None, choices: Sequence[str] = (), unit: float = 1
) -> Entry:
    """Return the entry that shows a declared value. `choices` are suggestions for an ID."""
    entry = Entry(declared.name, title_in(declared, unit), _(declared.help), unit=unit)
    if declared.choices:
        entry.kind, entry.choices = "choice", [_(choice) for choice in declared.choices]
    elif choices:
        entry.kind, entry.choices = "combo", choices
    if declared.type == "time" and value is not None:
        entry.value = formatting.clock(value)
    elif isinstance(value, float | int):
        entry.value = formatting.number(value / unit, 6)
    elif value is not None:
        entry.value = str(cell_value(declared, value) or "")
    return entry


def entry_as_typed(declared: Field, cell: Cell) -> Entry:
    """Return the entry for a cell that cannot be read, so that the user can correct it."""
    entry = entry_for(declared)
    entry.value = shown(cell)
    if entry.choices:
        entry.choices = [*entry.choices, entry.value]
    return entry


def read_form(
    form: Form, fields: Sequence[Field], shown_first: Mapping[str, str]
) -> dict[str, Any]:
    """Return the fields that differ from `shown_first`. A fault sets the form's error."""
    values = {}
    if "Latitude" in (entry.name for entry in form.entries) and not form["Longitude"].value.strip():
        pair = read_pair(form["Latitude"].value) or (form["Latitude"].value, "")
        form["Latitude"].value, form["Longitude"].value = map(str, pair)
    for declared in fields:
        text, habits = form[declared.name].value, Habits(unit=form[declared.name].unit)
        if text != shown_first.get(declared.name):
            try:
                blank = not text.strip() and not declared.required
                values[declared.name] = None if blank else read_value(text, declared, habits)
            except Unreadable as error:
                form.complain(declared.name, str(error))
                break
    return values
