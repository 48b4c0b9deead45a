"""Read an .ods workbook as a stream, and only the sheets that are asked for.

The libraries for this either turn error values into blanks, which would silently become defaults,
or expand a sheet that is merely formatted down to its last row.
"""

from __future__ import annotations

import contextlib
import datetime as dt
import html
import itertools
import re
import zipfile
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import IO

from atplanner.workbook.formats.xml_stream import (
    MOST_LETTERS,
    UNCALCULATED,
    Finished,
    Opened,
    StreamReader,
    pieces,
)
from atplanner.workbook.grid import (
    MOST_CELLS,
    MOST_ROWS,
    Cell,
    CellError,
    Grid,
    Percent,
    padded,
    too_large,
)

KEPT_BYTES, ALL_KEPT_BYTES = 8 * 2**20, 100 * 2**20
"""So much of a sheet is kept from the first pass. The rest is unpacked again when it is needed."""
MOST_SHEETS = 10_000
_NAME = re.compile(rb"<table:table [^<>]{0,2000}?table:name=([\"'])(.{0,2000}?)\1")
_STYLE = re.compile(r'style:(name|parent-style-name|text-line-through-style)="([^"]*)"')
_CELLS = ("table:table-cell", "table:covered-table-cell")
_NOT_CONTENT = ("office:annotation", "draw:frame", "draw:custom-shape", "draw:g", "table:shapes")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_PROPERTY = re.compile(r'name="(ATPlanner[^"<>]*)"[^<>]*>([^<]*)<')
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def open_ods(path: Path) -> Opened:
    with zipfile.ZipFile(path) as archive:
        meta = archive.read("meta.xml").decode() if "meta.xml" in archive.namelist() else ""
        with archive.open("content.xml") as content:
            prelude, starts = _index(content)
        named = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    properties = {name: html.unescape(text) for name, text in _PROPERTY.findall(meta)}
    struck = _struck_styles((named + prelude).decode(errors="replace"))

    def stream(name: str) -> Generator[bytes, None, None]:
        offset, kept = starts[name]
        yield bytes(kept)
        with zipfile.ZipFile(path) as archive, archive.open("content.xml") as content:
            content.seek(offset + len(kept))
            yield from pieces(content)

    def load(name: str, most_rows: int | None) -> Grid:
        reader = _Reader(name, struck, most_rows)
        with contextlib.closing(stream(name)) as data:
            reader.parse(data)
        return reader.grid

    return Opened(list(starts), load, properties)


def _index(content: IO[bytes]) -> tuple[bytes, dict[str, tuple[int, bytearray]]]:
    """Find the sheets without parsing them. Return what precedes them, and how each begins."""
    starts: dict[str, tuple[int, bytearray]] = {}
    prelude = kept = bytearray()
    offset, rest, room = 0, b"", ALL_KEPT_BYTES
    for piece in itertools.chain(pieces(content), [b""]):
        data = rest + piece
        # A piece is cut before its last tag, which may be unfinished.
        end = data.rfind(b"<", max(0, len(data) - 10_000)) if piece else -1
        end, reached = len(data) if end < 0 else end, 0
        for at, name in [*_sheets_in(data, end), (end, None)]:
            part = data[reached : reached + max(0, min(at - reached, room, KEPT_BYTES - len(kept)))]
            kept += part
            reached, room = at, room - len(part)
            if name is not None:
                kept = bytearray()
                starts.setdefault(name, (offset + at, kept))
        offset, rest = offset + end, data[end:]
        if len(starts) > MOST_SHEETS:
            raise MemoryError
    if not starts:
        raise ValueError("no sheet was found")
    return bytes(prelude), starts


def _sheets_in(data: bytes, end: int) -> Iterator[tuple[int, str]]:
    at = -1
    while (at := data.find(b"<table:table ", at + 1, end)) >= 0:
        if named := _NAME.match(data, at):
            yield at, html.unescape(named[2].decode())


def _struck_styles(xml: str) -> set[str]:
    struck = set()
    for style in xml.split("<style:style ")[1:]:
        said = dict(_STYLE.findall(style.partition("</style:style>")[0][:10_000]))
        inherited = "solid" if said.get("parent-style-name") in struck else "none"
        if "name" in said and said.get("text-line-through-style", inherited) != "none":
            struck.add(said["name"])
    return struck


class _Reader(StreamReader):
    """Reads one sheet, from its opening tag."""

    def __init__(self, name: str, struck: set[str], most_rows: int | None) -> None:
        self.grid, self.struck_styles, self.most_rows = Grid(name, []), struck, most_rows
        self.cells: list[Cell] = []
        self.struck: set[int] = set()
        self.row_attributes: dict[str, str] = {}
        self.attributes: dict[str, str] = {}
        self.text: list[str] = []
        self.row = self.column = self.size = self.skipping = self.letters = 0
        self.in_paragraph = self.has_struck_part = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.skipping or tag in _NOT_CONTENT:
            self.skipping += 1
        elif tag in _CELLS:
            self.attributes, self.text, self.letters = attributes, [], 0
            self.has_struck_part = False
        elif tag == "text:p":
            self.in_paragraph = True
            self.characters("\n" if self.text else "")
        elif tag == "table:table-row":
            self.row_attributes, self.cells, self.struck, self.column = attributes, [], set(), 0
        elif tag in _SPACES:
            self.characters(_SPACES[tag] * min(int(attributes.get("text:c", 1)), 1000))
        elif tag == "text:span":
            self.has_struck_part |= attributes.get("text:style-name") in self.struck_styles

    def characters(self, text: str) -> None:
        if self.in_paragraph and not self.skipping:
            self.text.append(text)
            self.letters += len(text)
            if self.letters > MOST_LETTERS:
                raise too_large(self.grid.name)

    def end(self, tag: str) -> None:
        if self.skipping:
            self.skipping -= 1
        elif tag == "text:p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self.end_cell()
        elif tag == "table:table-row":
            self.end_row()
        elif tag == "table:table":
            raise Finished

    def end_cell(self) -> None:
        attributes = self.attributes
        repeat = max(1, int(attributes.get("table:number-columns-repeated", 1)))
        value = _value(attributes, "".join(self.text), bool(self.text))
        if value is not None and self.column + repeat <= 16_384:
            self.cells += [None] * (self.column - len(self.cells)) + [value] * repeat
            if (span := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                self.grid.merges.append((self.row, self.column, self.row + span - 1))
            if self.has_struck_part or attributes.get("table:style-name") in self.struck_styles:
                self.struck.update(range(self.column, self.column + repeat))
        self.column += repeat

    def end_row(self) -> None:
        repeat = max(1, int(self.row_attributes.get("table:number-rows-repeated", 1)))
        grid, rows = self.grid, range(self.row, self.row + repeat)
        self.size += repeat * len(self.cells)
        if self.cells:
            if self.size > MOST_CELLS or rows.stop > MOST_ROWS:
                raise too_large(grid.name)
            grid.rows += [[] for _ in range(self.row - len(grid.rows))]
            grid.rows += [self.cells.copy() for _ in rows]
            if self.row_attributes.get("table:visibility", "visible") != "visible":
                grid.hidden_rows.update(rows)
            if self.row_attributes.get("table:default-cell-style-name") in self.struck_styles:
                self.struck = set(range(len(self.cells)))
            if self.struck:
                grid.struck.update(dict.fromkeys(rows, self.struck))
        self.row += repeat
        if self.most_rows and self.row >= self.most_rows:
            raise Finished


def _value(attributes: dict[str, str], text: str, is_shown: bool) -> Cell:
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error":
        return CellError(text or "#N/A")
    if kind in ("float", "currency"):
        return padded(float(attributes["office:value"]), text)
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
    if "table:formula" in attributes and kind is None and not is_shown:
        return UNCALCULATED
    return attributes.get("office:string-value") or text or None
