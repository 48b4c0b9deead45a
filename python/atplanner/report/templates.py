"""Blank or filled input sheets, made from their declarations."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from atplanner.core import formatting
from atplanner.core.i18n import _
from atplanner.report.freshness import quoted
from atplanner.report.page import LAST_ROW, Page
from atplanner.report.styles import DATE, TEXT, TIME
from atplanner.report.tables import Value
from atplanner.workbook.parsing.slots import slots_text
from atplanner.workbook.parsing.values import default_of
from atplanner.workbook.schema import Field, Sheet, sheets

_FORMATS = {"text": TEXT, "id": TEXT, "slots": TEXT, "time": TIME, "date": DATE}
_TABS = {"routes": "#5b9bd5", "stock": "#e0a030", "locate": "#a57cc7", "loans": "#d9708a"}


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


def input_page(name: str, data: Mapping[str, Any] | None = None) -> Page:
    """`data` holds a table's values by column, or the values of settings."""
    sheet = sheets()[name]
    make = {"table": _table, "settings": _settings, "matrix": _matrix}[sheet.kind]
    page = make(sheet, data or {})
    page.tab = _TABS[sheet.module]
    return page


def look_of(field: Field) -> str:
    return "Filled" if field.filled else "Input"


def validation(box: tuple[int, int, int, int], field: Field) -> dict[str, Any]:
    """Return the help and the drop-down list of these cells."""
    rule: dict[str, Any] = {"box": box, "title": title_of(field.name)}
    rule["help"] = textwrap.fill(_(field.help), 56)  # Calc shows each line as long as it is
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
    page.paper, page.freeze = False, (1, 1)
    for column, field in enumerate(fields):
        box = (1, column, LAST_ROW, column)
        page.write(0, column, title_of(field.name), "Header", align="center")
        page.dress(box, look_of(field), format_of(field))
        page.validations.append(validation(box, field))
        page.hidden_columns += [column] * field.hidden
        for row, value in enumerate(data.get(field.name, ()), 1):
            page.put(row, column, cell_value(field, value))
    return page


def _settings(sheet: Sheet, data: Mapping[str, Any]) -> Page:
    page = Page(_(sheet.name), [58, 44, 170])
    page.freeze = (1, 0)
    for column, title in enumerate((_("Setting"), _("Value"), _("What it means"))):
        page.write(0, column, title, "Header")
    for row, field in enumerate(sheet.fields, 1):
        value = cell_value(field, data.get(field.name, default_of(field)))
        page.write(row, 0, _(field.name), "Label")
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
    for column, id_ in enumerate(["ID", *across]):
        page.put(0, column, id_)
    for row, id_ in enumerate(down, 1):
        page.put(row, 0, id_)
    if down and across:
        box = (1, 1, len(down), len(across))
        page.dress(box, "Input", format_of(sheet.fields[0]))
        explained = replace(sheet.fields[0], name=sheet.name, help=sheet.help)
        page.validations.append(validation(box, explained))
    return page
