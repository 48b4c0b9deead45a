"""Read CSV as spreadsheets save it: in several encodings, with commas, semicolons or tabs."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
from collections import Counter

from atplanner.i18n import _
from atplanner.problems import InputError, Problem
from atplanner.workbook.grid import Cell, Grid

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_csv(name: str, data: bytes) -> Grid:
    text, remark = _decode(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    stated = re.match(r'"?sep=(.)"?\s*?[\r\n]+', text)
    delimiter = stated[1] if stated else _delimiter(text)
    text = text[stated.end() :] if stated else text
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        rows.extend(reader)  # type: ignore[arg-type]
        # A quote that never closes swallows the rest of the file into the last cell.
        unclosed = bool(rows and rows[-1]) and text.count('"') % 2 and "\n" in str(rows[-1][-1])
    except csv.Error:
        rows.append([])
        unclosed = True
    if unclosed:
        message = _("A quotation mark in this row is never closed. Close it or remove it.")
        where = _("{sheet}, row {row}").format(sheet=name, row=len(rows))
        raise InputError(Problem(message, name, len(rows), where=where))
    return Grid(name, rows, delimiter=delimiter, remark=remark)


def _decode(data: bytes) -> tuple[str, str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), ""
    if data[:200].count(0) > len(data[:200]) // 4:
        little = data[1:200:2].count(0) > data[0:200:2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be"), ""
    try:
        return data.decode("utf-8"), ""
    except UnicodeDecodeError:
        remark = _(
            "The file is not in UTF-8, so it was read as Western European (Windows-1252). "
            "If accents look wrong, save it again as UTF-8."
        )
        return data.decode("cp1252", errors="replace"), remark


def _delimiter(text: str) -> str:
    """Choose the mark that splits the most rows alike, and is not a decimal comma."""

    def regularity(mark: str) -> tuple[int, bool, int]:
        reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=mark)
        widths = Counter(len(row) for row in itertools.islice(reader, 50) if len(row) > 1)
        width, rows = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
        return rows, mark != "," and rows > 0, width

    return max(",;\t|", key=regularity)
