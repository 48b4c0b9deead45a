"""Read an .xlsx workbook as a stream, and only the sheets that are asked for.

Elements are known by their local names, so Excel's Strict format and prefixed XML read alike.
"""

from __future__ import annotations

import datetime as dt
import itertools
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from atplanner.workbook.formats.xlsx_cells import SheetReader, TextReader, local
from atplanner.workbook.formats.xlsx_styles import Style, StyleReader, is_on
from atplanner.workbook.formats.xml_stream import (
    MOST_LETTERS,
    UNCALCULATED,
    Opened,
    StreamReader,
    pieces,
)
from atplanner.workbook.grid import (
    EPOCH,
    MOST_ROWS,
    Grid,
)

_EMPTY_ROWS = re.compile(
    rb"(?:<(?:\w+:)?row [^<>]*(?<!/)>(?:<(?:\w+:)?c [^<>]*/>)*+</(?:\w+:)?row>)++"
)


def open_xlsx(path: Path) -> Opened:
    book = _Workbook(path)
    return Opened(list(book.parts), book.load, book.properties())


class _Elements(StreamReader):
    """A small part, as a flat list of (name, attributes). An element's text is under ""."""

    def __init__(self) -> None:
        self.found: list[tuple[str, dict[str, str]]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.found.append((local(tag), {local(name): text for name, text in attributes.items()}))
        if len(self.found) > MOST_ROWS:
            raise MemoryError

    def characters(self, text: str) -> None:
        attributes = self.found[-1][1]
        attributes[""] = (attributes.get("", "") + text)[:MOST_LETTERS]


class _Workbook:
    def __init__(self, path: Path) -> None:
        self.path = path
        roots = {kind.lower(): part for kind, part in self._links("").values()}
        main = roots.get("officedocument", "xl/workbook.xml")
        self.custom = roots.get("custom-properties") or roots.get("customproperties")
        links, elements = self._links(main), self._elements(main)
        self.shared = dict(links.values())
        sheets = ((one["name"], *links[one["id"]]) for tag, one in elements if tag == "sheet")
        self.parts = {name: part for name, kind, part in sheets if kind == "worksheet"}
        options = dict(elements)
        is_1904 = is_on(options.get("workbookPr", {}), "date1904", "0")
        self.epoch = dt.datetime(1904, 1, 1) if is_1904 else EPOCH
        self.is_uncalculated = is_on(options.get("calcPr", {}), "fullCalcOnLoad", "0")

    def _pieces(self, part: str) -> Iterator[bytes]:
        with zipfile.ZipFile(self.path) as archive:
            names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
            with archive.open(names[part.lower()]) as file:
                yield from pieces(file)

    def _elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        reader = _Elements()
        reader.parse(self._pieces(part))
        return reader.found

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """Return the kind and the name of each part that this one points at, by its ID."""
        folder, name = posixpath.split(part)
        elements = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link["Target"])).lstrip("/"),
            )
            for tag, link in elements
            if tag == "Relationship"
        }

    def properties(self) -> dict[str, str]:
        elements = self._elements(self.custom) if self.custom else []
        pairs = itertools.pairwise(elements)
        return {one["name"]: value.get("", "") for (_, one), (_, value) in pairs if "name" in one}

    @cached_property
    def styles(self) -> dict[str, Style]:
        reader = StyleReader()
        if "styles" in self.shared:
            reader.parse(self._pieces(self.shared["styles"]))
        return {str(at): style for at, style in enumerate(reader.styles) if any(style)}

    @cached_property
    def strings(self) -> TextReader:
        reader = TextReader("sharedStrings")
        reader.parse(self._pieces(self.shared["sharedStrings"]))
        return reader

    def load(self, name: str, most_rows: int | None) -> Grid:
        reader = SheetReader(name, self, most_rows)
        reader.parse(map(_without_empty_rows, self._pieces(self.parts[name])))
        # Some programs save 0 for each formula, and ask the spreadsheet to calculate them.
        if self.is_uncalculated and not reader.has_results:
            for row, column in reader.zeros:
                reader.grid.rows[row][column] = UNCALCULATED
        return reader.grid


def _without_empty_rows(piece: bytes) -> bytes:
    """A sheet may be formatted down to its last row. Numbered rows can go without being missed."""
    has_values = b"v>" in piece[-2000:] or b"is>" in piece[-2000:] or b' r="' not in piece[-2000:]
    return piece if has_values else _EMPTY_ROWS.sub(b"", piece)
