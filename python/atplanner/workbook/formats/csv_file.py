"""Read CSV as spreadsheets save it: in several encodings, with commas, semicolons or tabs."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
from collections import Counter

from atplanner.core.diagnostics import Diagnostic, InputError
from atplanner.core.i18n import _
from atplanner.workbook.grid import MOST_CELLS, MOST_ROWS, Cell, Grid, too_large

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_csv(name: str, data: bytes) -> Grid:
    text, remark = _decode(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if text.startswith("```"):  # copied from a chat, with its fence
        text = text.lstrip("`").lstrip("ctsv").rstrip().removesuffix("```")
    stated = re.match(r'"?sep=(.)"?\s*?[\r\n]+', text)
    delimiter = stated[1] if stated else _delimiter(text)
    text = text[stated.end() :] if stated else text
    # Some exports leave an empty line after each row.
    if max(map(text.count, "\r\n")) > 2 * MOST_ROWS or text.count(delimiter) > MOST_CELLS:
        raise too_large(name)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        rows.extend(reader)  # type: ignore[arg-type]
        unclosed = _unclosed(text, delimiter) if reader.line_num > len(rows) else 0
    except csv.Error:
        unclosed = len(rows) + 1
    if unclosed:
        message = _("A quotation mark in this row is never closed. Close it or remove it.")
        where = _("{sheet}, row {row}").format(sheet=name, row=unclosed)
        raise InputError(Diagnostic(message, name, unclosed, where=where))
    return Grid(name, rows, delimiter=delimiter, remark=remark)


def _unclosed(text: str, delimiter: str) -> int:
    """Return the number of the row whose open quote swallows the next ones, or 0."""
    lines, start = io.StringIO(text, newline="").readlines(), 0
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    for number, _cells in enumerate(reader, 1):
        if reader.line_num > start + 1:
            record = "".join(lines[start : reader.line_num]).rstrip()
            record = re.sub(rf'" +(?={re.escape(delimiter)})', '"', record)
            try:
                next(csv.reader([record], delimiter=delimiter, skipinitialspace=True, strict=True))
            except csv.Error:
                return number
        start = reader.line_num
    return 0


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
        return _decode_western(data), remark


def _decode_western(data: bytes) -> str:
    """A few rows pasted from an older file must not spoil the accents of all the others."""
    text = data.decode("utf-8", errors="surrogateescape")
    sound = data.decode("utf-8", errors="ignore")
    if len(sound) - len(sound.encode("ascii", errors="ignore")) < len(text) - len(sound):
        return data.decode("cp1252", errors="replace")
    strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    return text.translate(strays)


def _delimiter(text: str) -> str:
    """Choose the mark that splits the most rows alike, and is not a decimal comma."""

    def regularity(mark: str) -> tuple[int, bool, int]:
        reader = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=mark)
        widths = Counter(len(row) for row in itertools.islice(reader, 50) if len(row) > 1)
        width, rows = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
        return rows, mark != "," and rows > 0, width

    return max(",;\t|", key=regularity)
