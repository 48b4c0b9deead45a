"""Read an .ods workbook as a stream.

The libraries for this either turn error values into blanks, which would silently become defaults,
or expand a sheet that is merely formatted down to its last row.
"""

from __future__ import annotations

import datetime as dt
import html
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.parsers import expat

from atplanner.workbook.grid import MOST_CELLS, MOST_ROWS, Cell, CellError, Grid, Percent, too_large

_CELLS = ("table:table-cell", "table:covered-table-cell")
_NOT_CONTENT = ("office:annotation", "draw:frame", "draw:custom-shape", "draw:g", "table:shapes")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_PROPERTY = re.compile(r'name="(ATPlanner[^"<>]*)"[^<>]*>([^<]*)<')
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def open_ods(path: Path) -> tuple[list[str], Callable[[str], Grid], dict[str, str]]:
    reader = _Reader()
    with zipfile.ZipFile(path) as archive:
        meta = archive.read("meta.xml").decode() if "meta.xml" in archive.namelist() else ""
        with archive.open("content.xml") as content:
            reader.parser.ParseFile(content)
    properties = {name: html.unescape(text) for name, text in _PROPERTY.findall(meta)}

    def load(name: str) -> Grid:
        if name in reader.oversized:
            raise too_large(name)
        return reader.grids[name]

    return list(reader.grids), load, properties


class _Reader:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self.start, self.end
        self.parser.CharacterDataHandler = self.characters
        self.parser.EntityDeclHandler = self.refuse
        self.grids: dict[str, Grid] = {}
        self.oversized: set[str] = set()
        self.grid = Grid("", [])
        self.cells: list[Cell] = []
        self.row_attributes: dict[str, str] = {}
        self.attributes: dict[str, str] = {}
        self.paragraphs: list[str] = []
        self.row = self.column = self.size = self.skipping = 0
        self.in_paragraph = False

    def refuse(self, *_declaration: object) -> None:
        raise ValueError("a workbook declares no entities")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.skipping or tag in _NOT_CONTENT:
            self.skipping += 1
        elif tag in _CELLS:
            self.attributes, self.paragraphs = attributes, []
        elif tag == "text:p":
            self.paragraphs.append("")
            self.in_paragraph = True
        elif tag == "table:table-row":
            self.row_attributes, self.cells, self.column = attributes, [], 0
        elif tag in _SPACES:
            self.characters(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 1000))
        elif tag == "table:table":
            self.grid, self.row, self.size = Grid(attributes.get("table:name", ""), []), 0, 0
            self.grids[self.grid.name] = self.grid

    def characters(self, text: str) -> None:
        if self.in_paragraph and not self.skipping:
            self.paragraphs[-1] += text

    def end(self, tag: str) -> None:
        if self.skipping:
            self.skipping -= 1
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self.end_cell()
        elif tag == "table:table-row":
            self.end_row()

    def end_cell(self) -> None:
        repeat = int(self.attributes.get("table:number-columns-repeated", 1))
        value = _value(self.attributes, "\n".join(self.paragraphs))
        if value is not None and self.column + repeat <= 16_384:
            self.cells += [None] * (self.column - len(self.cells)) + [value] * repeat
            if (span := int(self.attributes.get("table:number-rows-spanned", 1))) > 1:
                self.grid.merges.append((self.row, self.column, self.row + span - 1))
        self.column += repeat

    def end_row(self) -> None:
        repeat, grid = int(self.row_attributes.get("table:number-rows-repeated", 1)), self.grid
        self.size += repeat * len(self.cells)
        if self.cells and (self.size > MOST_CELLS or self.row + repeat > MOST_ROWS):
            self.oversized.add(grid.name)
        elif self.cells:
            grid.rows += [[] for _ in range(self.row - len(grid.rows))]
            grid.rows += [self.cells.copy() for _ in range(repeat)]
            if self.row_attributes.get("table:visibility", "visible") != "visible":
                grid.hidden_rows.update(range(self.row, self.row + repeat))
        self.row += repeat


def _value(attributes: dict[str, str], text: str) -> Cell:
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error":
        return CellError(text or "#N/A")
    if kind in ("float", "currency"):
        return float(attributes["office:value"])
    if kind == "percentage":
        return Percent(float(attributes["office:value"]))
    if kind == "boolean":
        return attributes["office:boolean-value"] == "true"
    try:
        if kind == "date":
            return dt.datetime.fromisoformat(attributes["office:date-value"]).replace(tzinfo=None)
        if kind == "time" and (parts := _DURATION.fullmatch(attributes["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
            return (-1 if parts[1] else 1) * dt.timedelta(days, seconds, 0, 0, minutes, hours)
    except (ValueError, OverflowError):
        return text
    return attributes.get("office:string-value") or text or None
