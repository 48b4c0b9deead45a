"""Looking at a document in LibreOffice."""


def used(sheet):
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    return sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)


def rows(document, name):
    return [list(row) for row in used(document.Sheets[name]).getDataArray()]


def texts(document, name):
    return [cell for row in rows(document, name) for cell in row if isinstance(cell, str) and cell]


def table(document, name):
    """Return the rows that hold anything, by their headers."""
    header, *body = rows(document, name)
    return [dict(zip(header, row)) for row in body if any(cell != "" for cell in row)]


def cell(document, name, row, header):
    return document.Sheets[name].getCellByPosition(rows(document, name)[0].index(header), row - 1)


def banner(document, name):
    return document.Sheets[name]["A2"].String


def _shown_part(sheet):
    """The dashboard's hidden workings would take seconds to compare."""
    whole = used(sheet)
    return sheet["A1:BZ60"] if whole.Columns.Count > 60 else whole


def state(document):
    """Return all that a command could change, for comparing before and after."""
    values = document.DocumentProperties.UserDefinedProperties.getPropertyValues()
    sheets = [
        (
            sheet.Name,
            sheet.DrawPage.Count,
            {
                (row, column): formula
                for row, formulas in enumerate(_shown_part(sheet).getFormulaArray())
                for column, formula in enumerate(formulas)
                if formula
            },
        )
        for sheet in document.Sheets
    ]
    return sheets, {value.Name: value.Value for value in values}
