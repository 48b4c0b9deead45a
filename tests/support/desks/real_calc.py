"""A document in LibreOffice, as a `Desk`."""

import datetime as dt

import uno

from buildtools.driver import properties
from support.desks.desk import Desk
from support.documents import rows, used


class RealCalc(Desk):
    def __init__(self, office, document):
        self.office, self.document, self.today = office, document, dt.date.today()

    def names(self):
        return list(self.document.Sheets.ElementNames)

    def rows(self, sheet):
        return rows(self.document, sheet)

    def cell(self, sheet, row, column):
        return self.document.Sheets[sheet].getCellByPosition(column, row)

    def put(self, sheet, row, column, value):
        cell = self.cell(sheet, row, column)
        cell.setString(value) if isinstance(value, str) else cell.setValue(value)

    def insert_column(self, sheet, column):
        self.document.Sheets[sheet].Columns.insertByIndex(column, 1)

    def delete_row(self, sheet, row):
        self.document.Sheets[sheet].Rows.removeByIndex(row, 1)

    def sort(self, sheet, order):
        at = used(self.document.Sheets[sheet]).Columns.Count
        for key, row in enumerate(order):
            self.put(sheet, row, at, key)
        field = uno.createUnoStruct("com.sun.star.table.TableSortField", Field=at, IsAscending=True)
        fields = uno.Any("[]com.sun.star.table.TableSortField", (field,))
        cells = self.document.Sheets[sheet].getCellRangeByPosition(0, 1, at, len(order))
        cells.sort(properties(SortFields=fields, ContainsHeader=False, BindFormatsToContent=True))
        cells.getCellRangeByPosition(at, 0, at, len(order) - 1).clearContents(1)

    def rename(self, old, new):
        self.document.Sheets[old].Name = new

    def add_sheet(self, name):
        self.document.Sheets.insertNewByName(name, self.document.Sheets.Count)

    def comment(self, sheet, row, column, text):
        address = self.cell(sheet, row, column).CellAddress
        self.document.Sheets[sheet].Annotations.insertNew(address, text)

    def comments(self, sheet):
        notes = self.document.Sheets[sheet].Annotations
        return {(note.Position.Row, note.Position.Column): note.String for note in notes}

    def run(self, command, *answers):
        return self.office.run(self.document, command, *answers)
