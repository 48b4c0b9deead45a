"""Small .ods and .xlsx workbooks, each with the one sheet Vehicles."""

import zipfile

import openpyxl
from openpyxl.packaging.custom import IntProperty

from atplanner.core.diagnostics import Diagnostics
from atplanner.workbook.formats.opening import open_book
from atplanner.workbook.tables.reader import read_table


def cell(value, more=""):
    if isinstance(value, str):
        kind = 'office:value-type="string"'
    else:
        kind = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {kind} {more}><text:p>{value}</text:p></table:table-cell>"


def row(*cells, more=""):
    cells = (c if str(c).startswith("<table:") else cell(c) for c in cells)
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def ods(folder, *rows, version=1, before="", after=""):
    table = f'<table:table table:name="Vehicles">{"".join(rows)}</table:table>'
    stamp = f'<meta:user-defined meta:name="ATPlannerFormat">{version}</meta:user-defined>'
    with zipfile.ZipFile(folder / "book.ods", "w") as archive:
        archive.writestr(
            "content.xml", f"<office:document>{before}{table}{after}</office:document>"
        )
        archive.writestr("meta.xml", stamp)
    return folder / "book.ods"


def xlsx(folder, *rows, change=lambda sheet: None, version=1):
    book = openpyxl.Workbook()
    book.active.title = "Vehicles"
    for cells in rows:
        book.active.append(cells)
    change(book.active)
    book.custom_doc_props.append(IntProperty("ATPlannerFormat", version))
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in data for data in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new))
    return path


def cells_of(path):
    return open_book(path).grid("Vehicles").rows


def vans(path):
    diagnostics = Diagnostics()
    table = read_table(open_book(path), "Vehicles", diagnostics)
    return table.values, [p.message for p in (*table.all_faults(), *diagnostics.warnings)]
