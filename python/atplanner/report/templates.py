"""Blank or filled input sheets, made from their declarations."""

from __future__ import annotations

import itertools
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.core.units import KM_PER_MILE, units
from atplanner.report.freshness import quoted
from atplanner.report.page import LAST_ROW, Page
from atplanner.report.styles import DATE, TEXT, TIME, TYPED_TAB
from atplanner.report.tables import Value
from atplanner.workbook.parsing.slots import slots_text
from atplanner.workbook.parsing.values import default_of
from atplanner.workbook.schema import Field, Sheet, sheets

_FORMATS = {"text": TEXT, "id": TEXT, "slots": TEXT, "time": TIME, "date": DATE}
_IN_MILES = {"km": KM_PER_MILE, "speed": KM_PER_MILE, "per km": 1 / KM_PER_MILE}
_NAMING = ("Name", "Product", "Borrower")
"""As a second column, these say whose row it is, and stay in view."""
HELP_LETTERS = 44


def format_of(field: Field) -> str:
    return field.format or _FORMATS.get(field.type, "")


def cell_value(field: Field, value: Any) -> Value:
    """Return what to put in a cell so that it reads back as this value."""
    if value is None or value == "":
        return None
    if field.type == "slots" and not isinstance(value, str):
        return slots_text(value)
    if field.type == "choice":
        return _(value)
    if field.type == "time" and not isinstance(value, str):
        return formatting.clock(value) if field.format == TEXT else float(value / 1440)
    return formatting.days(value) if isinstance(value, frozenset) else value


def title_of(column: str) -> str:
    stem, colon, service = column.partition(": ")
    return _(stem) + colon + service


def unit_of(field: Field) -> float:
    """Return the size of the unit in which a new sheet or a dialog asks for this field."""
    sizes = (_IN_MILES[kind] for kind in field.units if kind in _IN_MILES)
    return next(sizes, 1.0) if units().asks_miles and not field.filled else 1.0


def title_in(field: Field, unit: float) -> str:
    """`unit` is 1, or else that of miles."""
    title = title_of(field.name)
    if unit == 1:
        return title
    if "per km" in field.units:
        return _("Cost per mile")
    return title.replace("(km/h)", "(mph)").replace("(km)", "(mi)")


def _converted(field: Field, value: Any) -> Value:
    unit = unit_of(field)
    return cell_value(field, round(value / unit, 9) if value and unit != 1 else value)


def _first_value(field: Field, data: Mapping[str, Any]) -> Value:
    """A default distance keeps its round number in miles, and a rate its meaning."""
    if field.name in data:
        return _converted(field, data[field.name])
    value, unit = default_of(field), unit_of(field)
    if value and unit != 1 and "km" not in field.units:
        value = round(value / unit, 1 if "speed" in field.units else 2)
    return cell_value(field, value)


def input_page(name: str, data: Mapping[str, Any] | None = None) -> Page:
    """`data` holds a table's values by column, or the values of settings."""
    sheet = sheets()[name]
    make = {"table": _table, "settings": _settings, "matrix": _matrix}[sheet.kind]
    page = make(sheet, data or {})
    page.tab = TYPED_TAB
    return page


def look_of(field: Field) -> str:
    return "Filled" if field.filled else "Input"


def validation(box: tuple[int, int, int, int], field: Field) -> dict[str, Any]:
    """Return the help and the drop-down list of these cells."""
    rule: dict[str, Any] = {"box": box, "title": title_of(field.name).partition(" (")[0]}
    # Calc shows each line as long as it is, in a box that is a little too narrow.
    lines = textwrap.wrap(_(field.help), HELP_LETTERS)
    rule["help"] = "\n".join(f"{line}\u2003\u2003" for line in lines)
    if field.choices:
        rule["source"] = ";".join(quoted(_(choice)) for choice in field.choices)
    elif field.refers_to in sheets():
        # INDIRECT survives the other sheet being absent, or deleted and made again.
        rule["source"] = f"""INDIRECT("'{_(field.refers_to)}'.A2:A2001";1)"""
    return rule


def _table(sheet: Sheet, data: Mapping[str, Sequence[Any]]) -> Page:
    fields = []
    for field in sheet.fields:
        services = [
            replace(field, name=name) for name in data if name.startswith(field.name + ": ")
        ]
        fields += services or ([field] if field.name in data or not field.on_demand else [])
    page = Page(_(sheet.name), [field.width for field in fields])
    page.paper, page.freeze = False, (1, 1 + (fields[1].name in _NAMING))
    page.folded = _groups([field.folded and field.name not in data for field in fields])
    for column, field in enumerate(fields):
        box = (1, column, LAST_ROW, column)
        page.write(0, column, title_in(field, unit_of(field)), "Header", align="center")
        page.dress(box, look_of(field), format_of(field))
        page.validations.append(validation(box, field))
        page.hidden_columns += [column] * field.hidden
        for row, value in enumerate(data.get(field.name, ()), 1):
            page.put(row, column, _converted(field, value))
    return page


def _groups(flags: Sequence[bool]) -> list[tuple[int, int]]:
    runs = itertools.groupby(range(len(flags)), flags.__getitem__)
    return [(min(columns := list(run)), max(columns)) for is_set, run in runs if is_set]


def _settings(sheet: Sheet, data: Mapping[str, Any]) -> Page:
    page = Page(_(sheet.name), [58, 44, 144])
    page.freeze = (1, 0)
    for column, title in enumerate((_("Setting"), _("Value"), _("What it means"))):
        page.write(0, column, title, "Header")
    for row, field in enumerate(sheet.fields, 1):
        value = _first_value(field, data)
        page.write(row, 0, title_in(field, unit_of(field)), "Label")
        page.write(row, 1, value, "Input", format_=format_of(field), align="left")
        page.write(row, 2, _(field.help), "Label")
        page.validations.append(validation((row, 1, row, 1), field))
    page.next_row = len(sheet.fields) + 1
    return page


def _matrix(sheet: Sheet, data: Mapping[str, Sequence[str]]) -> Page:
    down, across = data.get("down", ()), data.get("across", ())
    page = Page(_(sheet.name), [18] * (len(across) + 1))
    page.paper, page.freeze = False, (1, 1)
    page.dress((0, 0, 0, len(across)), "Header", TEXT, "center")
    page.dress((0, 0, len(down), 0), "Header", TEXT, "center")
    for column, id_ in enumerate(["ID" if unit_of(sheet.fields[0]) == 1 else "ID (mi)", *across]):
        page.put(0, column, id_)
    for row, id_ in enumerate(down, 1):
        page.put(row, 0, id_)
    if down and across:
        box = (1, 1, len(down), len(across))
        page.dress(box, "Input", format_of(sheet.fields[0]))
        explained = replace(sheet.fields[0], name=sheet.name, help=sheet.help)
        page.validations.append(validation(box, explained))
    return page
